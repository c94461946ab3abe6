from freight.admin import contracts, factors, invoices, schemes

__all__ = ["contracts", "factors", "invoices", "schemes"]
