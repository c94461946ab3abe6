"""Lending's sentences. Each module registers its own."""

from lending.wording import rules_readings, rules_refusals, rules_steps

__all__ = ["rules_readings", "rules_refusals", "rules_steps"]
