"""What the log keeps of this app's records."""

from contracts.models import (
    Acceptance,
    Attachment,
    Contract,
    Order,
    Party,
    Rate,
    RateItem,
    RateTable,
)
from core.changes.tracking import track

track(Party)
track(Contract, derived=["rates_version"])
track(Attachment, subject="contract", derived=["file"])
track(RateTable, subject="contract")
track(RateItem, subject="contract")
track(Rate, subject="item__contract", named_by=["item", "starts_on"])
track(Order, subject="contract")
track(Acceptance, subject="contract")
