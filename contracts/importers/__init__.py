"""Saving the rows of users' files, a batch at a time. A domain's importer may reuse these."""

from contracts.importers import records
from contracts.importers.columns import (
    CONTRACT_COLUMNS,
    CONTRACT_NUMBER,
    ORDER_COLUMNS,
    PARTY_COLUMNS,
    RATE_COLUMNS,
)
from contracts.importers.contracts import ContractRows
from contracts.importers.orders import OrderRows
from contracts.importers.parties import PartyRows
from contracts.importers.rates import RateRows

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
    "records",
]
