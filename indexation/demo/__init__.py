"""Indexation's made-up records. Each module registers its own part."""

from indexation.demo import certificates, formulas, portfolio, presets, reviews

__all__ = ["certificates", "formulas", "portfolio", "presets", "reviews"]
