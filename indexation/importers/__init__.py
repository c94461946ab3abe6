"""A whole contract register from one workbook."""

from indexation.importers import register

__all__ = ["register"]
