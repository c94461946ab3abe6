"""Saving the rows of users' files, a batch at a time. A domain's importer may reuse these."""

from contracts.importing.columns import (
    CONTRACT_COLUMNS,
    CONTRACT_NUMBER,
    ORDER_COLUMNS,
    PARTY_COLUMNS,
    RATE_COLUMNS,
)
from contracts.importing.contracts import ContractRows
from contracts.importing.orders import OrderRows
from contracts.importing.parties import PartyRows
from contracts.importing.rates import RateRows

__all__ = [
    "CONTRACT_COLUMNS",
    "CONTRACT_NUMBER",
    "ORDER_COLUMNS",
    "PARTY_COLUMNS",
    "RATE_COLUMNS",
    "ContractRows",
    "OrderRows",
    "PartyRows",
    "RateRows",
]
