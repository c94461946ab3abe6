"""Indexation's made-up records. Each module registers its own part."""

from indexation.demo import formulas, portfolio, presets

__all__ = ["formulas", "portfolio", "presets"]
