from lending.selectors.replays import Inputs, Outlook, inputs_of, outlook, payoff_quote

__all__ = ["Inputs", "Outlook", "inputs_of", "outlook", "payoff_quote"]
