from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from contracts import selectors, services
from contracts.importers.base import Rows, differences, filled, refuse_prices_with_vat
from contracts.importers.parties import PartyFinder
from contracts.models import Contract, Party, Side
from core import events
from core.imports.importer import Importer
from core.models import Event, User
from core.tables import Row

_PLAIN = (
    *("number", "title", "our_side", "concluded_on", "in_force_on", "ends_on"),
    *("tender_on", "due_on", "value", "currency", "vat_percent", "notes"),
)


class ContractRows(Rows):
    """Knows a contract by its number, and adds the parties that are new."""

    def __init__(self, importer: Importer) -> None:
        super().__init__(importer)
        # The ids of the contracts that the last batch added or changed.
        self.touched: set[int] = set()
        self._parties = PartyFinder(self.by)
        last = selectors.newest_contract(self.by)
        self._we = last.our_party if last else None
        self._colleagues = list(User.objects.filter(**self.owner))
        self._named: dict[str, User] = {}

    def save(self, rows: list[Row]) -> list[tuple[Contract, Row]]:
        """Gives the sound rows with their contracts, whether new, changed or already there."""
        refuse_prices_with_vat(rows[0], "value")
        rows = [row for row in rows if self.is_first(row, row["number"], "number")]
        contracts = Contract.objects.filter(**self.owner, number__in=[r["number"] for r in rows])
        stored = {c.number: c for c in contracts.select_related("buyer", "seller", "responsible")}
        self._parties.load(
            [self.by.organisation.name, *(row[side] for row in rows for side in Side.values)],
            [row[f"{side}_code"] for row in rows for side in Side.values],
        )
        read = []
        for row in rows:
            with self.importer.checking(row):
                read.append((row, self._fields(row, stored.get(row["number"]))))
        self._parties.save_new()

        self.touched, pairs = set(), []
        for row, fields in read:
            with self.importer.checking(row):
                pairs.append((self._contract(fields, stored.get(row["number"])), row))
        new = Contract.objects.bulk_create(contract for contract, _row in pairs if not contract.pk)
        Event.objects.bulk_create(
            events.entry(contract, "contracts.created", by=self.by, number=contract.number)
            for contract in new
        )
        self.importer.added += len(new)
        self.touched.update(contract.pk for contract in new)
        return pairs

    def _contract(self, fields: dict[str, Any], stored: Contract | None) -> Contract:
        if stored is None:
            contract = Contract(**self.owner, **fields)
            contract.clean()
            return contract
        if not (changes := differences(stored, fields)):
            self.importer.already_there += 1
            return stored
        contract = services.change_contract(contract=stored, by=self.by, **changes)
        self.importer.updated += 1
        self.touched.add(contract.pk)
        return contract

    def _fields(self, row: Row, stored: Contract | None) -> dict[str, Any]:
        fields = filled(row, _PLAIN)
        row.require_currency(row["currency"] or (stored or Contract()).currency)
        if row["responsible"]:
            fields["responsible"] = self._colleague(row["responsible"])
        for side in Side.values:
            if row[side] or row[f"{side}_code"]:
                fields[side] = self._party(row, side, getattr(stored, side, None))
        if stored is None:
            self._take_our_side(fields)
        return fields

    def _party(self, row: Row, side: str, stored: Party | None) -> Party:
        name, code = row[side], row[f"{side}_code"]
        if stored and not code and stored.name.casefold() == name.casefold():
            return stored
        if party := self._parties.find(name, code, side):
            return party
        if not name:
            raise ValidationError({side: _("A value is needed here.")})
        return self._parties.add(name=name, company_code=code)

    def _take_our_side(self, fields: dict[str, Any]) -> None:
        """A register often names only the other party."""
        missing = [side for side in Side.values if side not in fields]
        our_name = self._we.name if self._we else self.by.organisation.name
        if not missing:
            we_sell = fields["seller"].name.casefold() == our_name.casefold()
            fields.setdefault("our_side", Side.SELLER if we_sell else Side.BUYER)
        elif missing == [fields.setdefault("our_side", missing[0])]:
            self._we = fields[missing[0]] = (
                self._we
                or self._parties.find(our_name, "", missing[0])
                or self._parties.add(name=our_name)
            )
        else:
            raise ValidationError({missing[-1]: _("Name the other party to the contract.")})

    def _colleague(self, text: str) -> User:
        if text not in self._named:
            found = [
                user
                for user in self._colleagues
                if text.casefold()
                in map(str.casefold, (user.username, user.email, user.get_full_name()))
            ]
            if len(found) != 1:
                refusal = _("“%(name)s” does not name one user. Give a login, or leave it empty.")
                raise ValidationError({"responsible": refusal % {"name": text}})
            self._named[text] = found[0]
        return self._named[text]
