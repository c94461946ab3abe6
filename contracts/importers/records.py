from dataclasses import replace
from typing import ClassVar

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from contracts.importers.acceptances import AcceptanceRows
from contracts.importers.columns import (
    ACCEPTANCE_COLUMNS,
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
from contracts.models import Contract
from core.imports.importer import Importer, register
from core.tables import Row

# In a file for one contract, it guards against another contract's rows.
_OPTIONAL_NUMBER = replace(CONTRACT_NUMBER, required=False, example="")


class RecordImporter(Importer):
    rows_class: ClassVar[type[PartyRows | ContractRows | RateRows | OrderRows | AcceptanceRows]]
    list_name: ClassVar[str] = ""

    def start(self) -> None:
        self._rows = self.rows_class(self)

    def apply(self, rows: list[Row]) -> None:
        self._rows.save(rows)

    def result_url(self) -> str:
        return reverse(self.list_name) if self.list_name else super().result_url()


@register
class PartyImporter(RecordImporter):
    key = "parties"
    title = _("Parties")
    description = _("One row for each party. A known one is brought up to date.")
    columns = PARTY_COLUMNS
    rows_class = PartyRows
    list_name = "contracts:parties"


@register
class ContractImporter(RecordImporter):
    key = "contracts"
    title = _("Contracts")
    description = _("One row for each contract, without its rates. New parties are added.")
    columns = CONTRACT_COLUMNS
    rows_class = ContractRows
    list_name = "contracts:contracts"


@register
class RateImporter(RecordImporter):
    key = "rates"
    title = _("Rates of one contract")
    description = _("One row for each item. For a rate that changes, add a row with its first day.")
    changes_money = True
    target_model = Contract
    columns = [*RATE_COLUMNS, _OPTIONAL_NUMBER]
    rows_class = RateRows


@register
class ManyRatesImporter(RecordImporter):
    key = "rates-of-contracts"
    title = _("Rates of several contracts")
    description = RateImporter.description
    changes_money = True
    columns = [CONTRACT_NUMBER, *RATE_COLUMNS]
    rows_class = RateRows
    list_name = "contracts:contracts"


@register
class OrderImporter(RecordImporter):
    key = "orders"
    title = _("Orders under one contract")
    description = _("One row for each item of an order. Import it again to add days of delivery.")
    target_model = Contract
    columns = [*ORDER_COLUMNS, _OPTIONAL_NUMBER]
    rows_class = OrderRows


@register
class ManyOrdersImporter(RecordImporter):
    key = "orders-of-contracts"
    title = _("Orders under several contracts")
    description = OrderImporter.description
    columns = [CONTRACT_NUMBER, *ORDER_COLUMNS]
    rows_class = OrderRows
    list_name = "contracts:orders"


@register
class AcceptanceImporter(RecordImporter):
    key = "acceptances"
    title = _("Acceptances under one contract")
    description = _("One row for each act, or for each of its lines.")
    target_model = Contract
    columns = [*ACCEPTANCE_COLUMNS, _OPTIONAL_NUMBER]
    rows_class = AcceptanceRows
