from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from contracts import services
from contracts.importers.base import Rows, differences, filled, renamed
from contracts.importers.items import ItemFinder
from contracts.models import Contract, Order, RateItem
from core.imports.importer import Importer
from core.tables import Row


class OrderRows(Rows):
    """Knows a line by its order number and item, so a later file can bring its delivery."""

    def __init__(self, importer: Importer) -> None:
        super().__init__(importer)
        self._items = ItemFinder()

    def save(self, rows: list[Row]) -> None:
        pairs = self.with_contracts(rows)
        self._items.load(contract for contract, _row in pairs)
        lines = []
        for contract, row in pairs:
            with self.importer.checking(row):
                item = self._item(contract, row)
                # Two equal lines may be a slip or twice the quantity, so neither is assumed.
                if self.is_first(row, (item.pk, row["reference"]), "reference", may_repeat=False):
                    lines.append((contract, item, row))
        known = Order.objects.filter(**self.owner, reference__in={r["reference"] for r in rows})
        stored = {(order.item_id, order.reference): order for order in known.order_by()}
        new = []
        for contract, item, row in lines:
            fields = filled(row, ["reference", "quantity", "ordered_on", "delivered_on"])
            fields |= renamed(row, {"late_after": "due_on"})
            with self.importer.checking(row):
                if (order := stored.get((item.pk, row["reference"]))) is None:
                    order = Order(**self.owner, contract=contract, item=item, **fields)
                    order.clean()
                    new.append(order)
                elif changes := differences(order, fields):
                    services.change_order(order=order, by=self.by, **changes)
                    self.importer.updated += 1
                else:
                    self.importer.already_there += 1
        self.importer.added += len(Order.objects.bulk_create(new))
        self.log_once((order.contract for order in new), "contracts.orders-imported")

    def _item(self, contract: Contract, row: Row) -> RateItem:
        items = self._items[contract.pk]
        if item := items.named(row):
            return item
        if len(items.by_code) != 1:
            raise ValidationError({"code": _("Give the item's code or its name.")})
        return next(iter(items.by_code.values()))
