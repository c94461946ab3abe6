from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from contracts import selectors, services
from contracts.importers.base import Rows, refuse_prices_with_vat
from contracts.importers.items import ItemFinder
from contracts.models import Acceptance, Contract, RateItem
from contracts.services.acceptances import only_lump_sum
from core import display
from core.imports.importer import Importer
from core.tables import Row


class AcceptanceRows(Rows):
    """Knows a line by its act and item. Each new one is tested against what is left."""

    def __init__(self, importer: Importer) -> None:
        super().__init__(importer)
        self._items = ItemFinder()

    def save(self, rows: list[Row]) -> None:
        refuse_prices_with_vat(rows[0], "amount")
        pairs = self.with_contracts(rows)
        self._items.load(contract for contract, _row in pairs)
        for contract, row in pairs:
            with self.importer.checking(row), transaction.atomic():
                row.require_currency(contract.currency)
                item = self._items[contract.pk].named(row) or only_lump_sum(contract)
                key = contract.pk, item and item.pk, row["reference"]
                if self.is_first(row, key, "reference", may_repeat=False):
                    self._take(contract, item, row)

    def _take(self, contract: Contract, item: RateItem | None, row: Row) -> None:
        same = contract.acceptances.filter(item=item, reference=row["reference"])
        lines = selectors.priced_acceptances(same)
        if stored := lines.first():
            if (stored.accepted_on, stored.quantity) != (row["accepted_on"], row["quantity"]):
                text = _("This act is recorded with another day or quantity. Delete that first.")
                raise ValidationError({"reference": text})
            self._check_amount(stored, row["amount"])
            self.importer.already_there += 1
            return
        services.record_acceptance(
            contract=contract,
            item=item,
            reference=row["reference"],
            accepted_on=row["accepted_on"],
            quantity=row["quantity"],
            amount=row["amount"] if row["quantity"] is None else None,
            by=self.by,
        )
        self._check_amount(lines.get(), row["amount"])
        self.importer.added += 1

    def _check_amount(self, line: Acceptance, amount: Decimal | None) -> None:
        """An act gives both the quantity and what it comes to."""
        if amount is not None and amount != line.value:
            text = _("By the records, this line comes to %(amount)s.")
            shown = display.money(line.value, line.contract.currency)
            raise ValidationError({"amount": text % {"amount": shown}})
