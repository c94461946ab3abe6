"""Indexation's made-up records. Each module registers its own part."""

from indexation.demo import certificates, formulas, portfolio, presets

__all__ = ["certificates", "formulas", "portfolio", "presets"]
