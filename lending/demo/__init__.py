"""Lending's made-up records. Each module registers its own part."""

from lending.demo import collateral, facilities

__all__ = ["collateral", "facilities"]
