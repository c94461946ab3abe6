"""Lending's made-up records. Each module registers its own part."""

from lending.demo import facilities

__all__ = ["facilities"]
