from freight.models.factor import Factor, FactorState, FuelRate, Publication
from freight.models.invoice import Invoice, InvoiceLine, Verdict
from freight.models.order import Carriage, OrderState, TransportOrder
from freight.models.scheme import CurrencyTerms, FuelMethod, Scheme, Side
from freight.models.tariff import CardLine, Tariff

__all__ = [
    "CardLine",
    "Carriage",
    "CurrencyTerms",
    "Factor",
    "FactorState",
    "FuelMethod",
    "FuelRate",
    "Invoice",
    "InvoiceLine",
    "OrderState",
    "Publication",
    "Scheme",
    "Side",
    "Tariff",
    "TransportOrder",
    "Verdict",
]
