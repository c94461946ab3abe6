from freight.importers import cards, invoices, orders, percentages

__all__ = ["cards", "invoices", "orders", "percentages"]
