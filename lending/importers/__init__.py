"""Lending's kinds of file. Each module registers its own."""

from lending.importers import loan_book, statements

__all__ = ["loan_book", "statements"]
