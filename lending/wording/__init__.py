"""Lending's sentences. Each module registers its own."""

from lending.wording import book, rules_readings, rules_refusals, rules_steps, security, statements

__all__ = ["book", "rules_readings", "rules_refusals", "rules_steps", "security", "statements"]
