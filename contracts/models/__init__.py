from contracts.models.acceptance import Acceptance
from contracts.models.amendment import Amendment, Reversal
from contracts.models.contract import Attachment, Contract, Side
from contracts.models.order import Order
from contracts.models.party import Party
from contracts.models.rate import Rate, RateItem, RateTable

__all__ = [
    "Acceptance",
    "Amendment",
    "Attachment",
    "Contract",
    "Order",
    "Party",
    "Rate",
    "RateItem",
    "RateTable",
    "Reversal",
    "Side",
]
