"""Finding the item that a row means."""

from collections import defaultdict
from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from contracts.models import Contract, RateItem
from core.tables import Row


class ContractItems:
    def __init__(self) -> None:
        self.by_code: dict[str, RateItem] = {}
        self._by_name: dict[str, list[RateItem]] = defaultdict(list)

    def add(self, item: RateItem) -> None:
        self.by_code[item.code] = item
        self._by_name[item.name.casefold()].append(item)

    def find(self, row: Row) -> RateItem | None:
        """By its code; without one, by its name and whichever of unit and table the row gives."""
        code, name = row["code"], row["name"].casefold()
        if code:
            return self.by_code.get(code)
        unit, table = row.values.get("unit"), row.values.get("table")
        found = [
            item
            for item in self._by_name.get(name, ())
            if (not unit or item.unit in (unit, "")) and (not table or table == item.table.name)
        ]
        if len(found) > 1:
            raise ValidationError({"name": _("Several items have this name. Give the item code.")})
        return found[0] if found else None

    def named(self, row: Row) -> RateItem | None:
        """None only where the row names no item."""
        item, wanted = self.find(row), row["code"] or row["name"]
        if wanted and not item:
            text = _("The contract has no item “%(name)s”.") % {"name": wanted}
            raise ValidationError({"code" if row["code"] else "name": text})
        return item


class ItemFinder(dict[int, ContractItems]):
    """The items of a batch's contracts, by contract id."""

    def load(self, contracts: Iterable[Contract]) -> None:
        """A contract that goes on from the last batch is not read again; the others are let go."""
        ids = {contract.pk for contract in contracts}
        for pk in self.keys() - ids:
            del self[pk]
        fresh = ids - self.keys()
        self.update({pk: ContractItems() for pk in fresh})
        for item in RateItem.objects.filter(contract__in=fresh).select_related("table").order_by():
            self[item.contract_id].add(item)
