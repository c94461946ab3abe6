"""Lending's screens. Each module registers its own."""

from lending.admin import (
    agreements,
    collateral,
    customers,
    deadlines,
    events,
    facilities,
    posted,
    statement_lines,
    statements,
)

__all__ = [
    "agreements",
    "collateral",
    "customers",
    "deadlines",
    "events",
    "facilities",
    "posted",
    "statement_lines",
    "statements",
]
