"""A whole contract register from one workbook, and payment certificates."""

from indexation.importers import certificates, register

__all__ = ["certificates", "register"]
