"""Lending's made-up records. Each module registers its own part."""

from lending.demo import collateral, facilities, statements

__all__ = ["collateral", "facilities", "statements"]
