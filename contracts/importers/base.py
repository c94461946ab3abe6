import re
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from django.utils.translation import gettext as _

from contracts.models import Contract
from core import events
from core.imports.importer import Importer
from core.models import Event
from core.tables import Row, TableError, folded

_WITH_VAT = re.compile(r"\b(su pvm|(with|inc[a-z]*) vat|z vat|brutto|gross)\b")


def includes_vat(heading: str) -> str:
    """The refusal of such a heading, or nothing."""
    text = _("The column “%(name)s” includes VAT. Use one without it.")
    return text % {"name": heading} if _WITH_VAT.search(folded(heading)) else ""


def refuse_prices_with_vat(row: Row, column: str) -> None:
    """A heading matches whatever follows its comma, so `Rate, EUR with VAT` passes for `Rate`."""
    if why := includes_vat(row.headings.get(column, "")):
        raise TableError(why)


def filled(row: Row, keys: Iterable[str]) -> dict[str, Any]:
    """An empty cell never erases what is stored."""
    return {key: row[key] for key in keys if row[key] not in (None, "")}


def renamed(row: Row, fields: Mapping[str, str]) -> dict[str, Any]:
    """`filled`, for columns whose keys are not their fields' names. `fields` is by key."""
    return {fields[key]: value for key, value in filled(row, fields).items()}


def differences(record: object, fields: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if getattr(record, name) != value}


class Rows:
    """Saves one table for one run of an importer, on which it counts and refuses.

    New records go in by the batch. A change to a stored one goes through its service.
    """

    def __init__(self, importer: Importer) -> None:
        assert importer.by is not None
        self.importer = importer
        self.by = importer.by
        self.owner = {"organisation_id": self.by.organisation_id}
        self._seen: dict[Hashable, tuple[int, int]] = {}
        self._logged: set[int] = set()

    def is_first(self, row: Row, key: Hashable, column: str, *, may_repeat: bool = True) -> bool:
        """Whether no earlier row had this key. One that contradicts the earlier is refused."""
        content = hash(tuple(map(str, row.values.values())))
        if key not in self._seen:
            self._seen[key] = row.number, content
            return True
        number, earlier = self._seen[key]
        if may_repeat and content == earlier:
            self.importer.already_there += 1
        else:
            text = _("Row %(row)s is about the same record. Keep one of the two.")
            self.importer.refuse(row, text % {"row": number}, column)
        return False

    def with_contracts(self, rows: list[Row]) -> list[tuple[Contract, Row]]:
        """Each row with its contract, locked: the importer's target, or the one that it names."""
        contracts = Contract.objects.filter(**self.owner).select_for_update().order_by("pk")
        if self.importer.target_model is Contract:
            contracts = contracts.filter(pk=self.importer.target.pk)
            usual = self.importer.target.number
        else:
            contracts, usual = contracts.filter(number__in={row["contract"] for row in rows}), ""
        known, pairs = {contract.number: contract for contract in contracts}, []
        for row in rows:
            number = row.values.get("contract") or usual
            if number in known:
                pairs.append((known[number], row))
                continue
            text = (
                _("This row is for another contract, %(number)s.")
                if usual
                else _("No contract has the number %(number)s.")
            )
            self.importer.refuse(row, text % {"number": number}, "contract")
        return pairs

    def log_once(self, contracts: Iterable[Contract], code: str) -> None:
        fresh = {contract for contract in contracts if contract.pk not in self._logged}
        Event.objects.bulk_create(events.entry(contract, code, by=self.by) for contract in fresh)
        self._logged.update(contract.pk for contract in fresh)
