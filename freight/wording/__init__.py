from freight.wording import adjustments, invoices, log, orders, working

__all__ = ["adjustments", "invoices", "log", "orders", "working"]
