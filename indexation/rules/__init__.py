"""Importing a kind's module registers it. This is the only list of them."""

from indexation.rules import index_ratio, inflation_excess, price_formula

__all__ = ["index_ratio", "inflation_excess", "price_formula"]
