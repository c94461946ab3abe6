from collections import defaultdict
from datetime import date

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from contracts import selectors, services
from contracts.importers.base import Rows, differences, refuse_prices_with_vat, renamed
from contracts.importers.items import ItemFinder
from contracts.models import Acceptance, Contract, Rate, RateItem, RateTable
from contracts.models.rate import typed_places
from contracts.services import descriptions
from contracts.services.accepted_limits import check_accepted
from contracts.services.approval import (
    changes_price,
    in_use,
    sets_price,
)
from contracts.services.contracts import note_new_rates
from contracts.services.rates import amended_already, check_start, free_code
from core import display
from core.approvals.replacements import note_replacement
from core.imports.importer import Importer
from core.tables import Row

_DETAILS = {
    "unit": "unit",
    "is_indexed": "is_indexed",
    "is_lump_sum": "is_lump_sum",
    "cost_group": "group",
    "estimate_quantity": "quantity",
    "late_after": "due_on",
}


class RateRows(Rows):
    """Each row is an item's rate from a day, so an item may have several rows."""

    def __init__(self, importer: Importer) -> None:
        super().__init__(importer)
        self._items = ItemFinder()
        self._added_items: set[int] = set()

    def save(self, rows: list[Row]) -> set[int]:
        """Gives the ids of the contracts whose rates changed."""
        refuse_prices_with_vat(rows[0], "rate")
        pairs = self.with_contracts(rows)
        self._items.load(contract for contract, _row in pairs)
        lines = self._with_items(pairs)
        self._rates: dict[int, list[Rate]] = defaultdict(list)
        for rate in selectors.standing_rates().filter(item__in={line[1] for line in lines}):
            self._rates[rate.item_id].append(rate)
        self._new: list[Rate] = []
        self._in_use = in_use(list(self._items)) if self.by.organisation.asks_for_approval else ()
        changed = set()
        for contract, item, row in lines:
            with self.importer.checking(row):
                if self._take(contract, item, row):
                    changed.add(contract)
        Rate.objects.bulk_create(self._new)
        ids = {contract.pk for contract in changed}
        accepted = set(
            Acceptance.objects.filter(contract__in=ids).values_list("contract", flat=True)
        )
        for contract, row in {contract: row for contract, _item, row in lines}.items():
            if contract.pk in accepted:
                with self.importer.checking(row):
                    check_accepted(contract, "rate")
        note_new_rates(*ids)
        self.log_once(changed, "contracts.rates-imported")
        return ids

    def _with_items(
        self, pairs: list[tuple[Contract, Row]]
    ) -> list[tuple[Contract, RateItem, Row]]:
        """Saves the items and tables that are new."""
        stored = RateTable.objects.filter(contract__in=list(self._items))
        self._tables = {(table.contract_id, table.name): table for table in stored}
        lines, new = [], []
        for contract, row in pairs:
            with self.importer.checking(row):
                row.require_currency(contract.currency)
                if (item := self._items[contract.pk].find(row)) is None:
                    new.append(item := self._new_item(contract, row))
                elif item.name.casefold() != row["name"].casefold():
                    text = _("In this contract, that is the code of “%(name)s”.")
                    raise ValidationError({"code": text % {"name": item.name}})
                lines.append((contract, item, row))
        RateTable.objects.bulk_create(table for table in self._tables.values() if not table.pk)
        self._added_items.update(item.pk for item in RateItem.objects.bulk_create(new))
        return lines

    def _new_item(self, contract: Contract, row: Row) -> RateItem:
        items, key = self._items[contract.pk], (contract.pk, row["table"])
        if key not in self._tables:
            self._tables[key] = RateTable(**self.owner, contract_id=contract.pk, name=row["table"])
        item = RateItem(
            **self.owner,
            contract_id=contract.pk,
            table=self._tables[key],
            code=row["code"] or free_code(items.by_code, len(items.by_code) + 1),
            name=row["name"],
            **renamed(row, _DETAILS),
        )
        item.clean()
        items.add(item)
        return item

    def _take(self, contract: Contract, item: RateItem, row: Row) -> bool:
        """Whether it added or changed anything."""
        rates, amount = self._rates[item.pk], row["rate"]
        day: date = row["starts_on"] or contract.concluded_on
        if not self.is_first(row, (item.pk, day), "name"):
            return False
        check_start(contract, day)
        is_edited = self._edit(item, row)
        same = [r for r in rates if r.amount == amount and row["starts_on"] in (None, r.starts_on)]
        if same:
            # 0.0100 prices orders as 0.01 does, but is recalculated more finely.
            is_finer = typed_places(amount) > same[0].places
            if is_finer and not any(rate.amendment_id for rate in rates):
                services.set_rate(item=item, amount=amount, starts_on=same[0].starts_on, by=self.by)
                is_edited = True
            self.importer.updated += is_edited
            self.importer.already_there += not is_edited
            return is_edited
        if any(rate.amendment_id for rate in rates):
            raise ValidationError({"rate": amended_already().messages})
        if stored := next((rate for rate in rates if rate.starts_on == day), None):
            self._correct(item, stored, row)
            self.importer.updated += 1
        else:
            is_first_rate = item.pk in self._added_items and contract.pk not in self._in_use
            (sets_price if is_first_rate else changes_price)(self.by)
            if rates:
                new = {"item": item, "amount": amount, "starts_on": day}
                note_replacement(descriptions.new_rate, by=self.by, **new)
            typed = {"amount": amount, "places": typed_places(amount), "starts_on": day}
            self._new.append(Rate(**self.owner, item=item, **typed))
            self.importer.added += 1
        return True

    def _edit(self, item: RateItem, row: Row) -> bool:
        changes = differences(item, renamed(row, _DETAILS))
        if row["table"] not in ("", item.table.name):
            changes["table"] = row["table"]
        if changes:
            services.change_item(item=item, by=self.by, **changes)
            item.refresh_from_db()
        return bool(changes)

    def _correct(self, item: RateItem, stored: Rate, row: Row) -> None:
        """A new price list without its day must not quietly reprice past orders."""
        if item.orders.exists():
            text = _(
                "The item has orders, and its rate is %(rate)s. Give the day from which the new "
                "one applies, or correct the rate on the item's page."
            )
            raise ValidationError({"rate": text % {"rate": display.money(stored.amount)}})
        services.set_rate(item=item, amount=row["rate"], starts_on=stored.starts_on, by=self.by)
