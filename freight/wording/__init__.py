from freight.wording import invoices, log, orders, working

__all__ = ["invoices", "log", "orders", "working"]
