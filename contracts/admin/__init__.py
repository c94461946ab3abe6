from contracts.admin import contracts, rates

__all__ = ["contracts", "rates"]
