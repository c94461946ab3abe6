"""What the log keeps of this app's records."""

from core.changes.tracking import track
from freight.models import (
    CardLine,
    CurrencyTerms,
    Invoice,
    InvoiceLine,
    Scheme,
    Tariff,
    TransportOrder,
)

_CARRIAGE = ["reference", "origin", "destination", "weight_kg", "pallets", "full_load"]

track(Scheme)
track(CurrencyTerms, subject="scheme", named_by=["currency", "from_month"])
track(Tariff, subject="contract", named_by=["scheme"])
track(CardLine, subject="contract", derived=["lane"], named_by=["origin", "destination", "basis"])
track(TransportOrder, derived=["state", "card_break", *TransportOrder.ADJUSTED])
track(Invoice, subject="contract", only=["contract", "number", "currency", "tolerance"])
track(
    InvoiceLine,
    subject="invoice__contract",
    only=[*_CARRIAGE, "invoice", "stated_on", "billed", "billed_base"],
)
