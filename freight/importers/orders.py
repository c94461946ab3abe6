from collections import Counter

from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract
from core import events
from core.approvals.replacements import note_replacement
from core.imports.importer import register
from core.models import Event
from core.tables import DayColumn, NumberColumn, Row, TextColumn, YesNoColumn
from freight.importers.columns import (
    BASE_ALIASES,
    CURRENCY,
    DAY_ALIASES,
    REFERENCE,
    SHIPMENT,
    stated_in,
)
from freight.importers.contract_files import ContractFile
from freight.models import InvoiceLine, Scheme, TransportOrder
from freight.rules.limits import MOST_MONEY
from freight.selectors.cards import Cards
from freight.selectors.prices import PriceList, require_within, set_base_price, waiting_orders
from freight.selectors.quotes import freight_contracts
from freight.services import descriptions
from freight.services.checking import outdate
from freight.services.freezing import preset_terms
from freight.services.orders import check_pricing
from freight.services.refreshing import follow_up

_REWRITTEN = [*TransportOrder.STATED, *TransportOrder.ADJUSTED, "base_price", "card_break", "state"]


def _stated(order: TransportOrder) -> list[object]:
    return [getattr(order, name) for name in TransportOrder.STATED]


@register
class OrderImporter(ContractFile):
    key = "freight-orders"
    title = _("Transport orders")
    description = _(
        "Each order is priced by the month in which it was taken, or waits for that month's "
        "factor. A stored order with the same number is brought up to date."
    )
    columns = [
        TextColumn(
            "contract",
            _("Contract"),
            aliases=["contract number", "sutartis", "sutarties nr", "umowa", "nr umowy"],
            max_length=60,
            required=False,
            example="F-1",
            help=_("Needed where the file is not for one contract."),
        ),
        REFERENCE,
        DayColumn(
            "ordered_on",
            _("Taken on"),
            aliases=[*DAY_ALIASES, "date", "data"],
            example="2024-03-15",
        ),
        *SHIPMENT,
        NumberColumn(
            "agreed_price",
            _("Agreed base price"),
            aliases=[*BASE_ALIASES, "price", "kaina", "cena"],
            places=2,
            minimum=0,
            maximum=MOST_MONEY,
            required=False,
            help=_("Left empty, it comes from the rate card."),
        ),
        CURRENCY,
        YesNoColumn(
            "domestic", _("Domestic carriage"), aliases=["vietinis", "krajowy"], required=False
        ),
    ]
    batch_size = 1000

    def start(self) -> None:
        schemes = Scheme.objects.filter(organisation=self.organisation).order_by("pk")
        if self.target:
            schemes = schemes.filter(pk=self.target.tariff.scheme_id)
        self.schemes = {scheme.pk: scheme for scheme in schemes.select_for_update(no_key=True)}
        self.contracts = freight_contracts().filter(organisation=self.organisation)
        few = list(self.contracts[:2])
        self.only = self.target or (few[0] if len(few) == 1 else None)
        self.prices: dict[int, PriceList] = {}
        self.currencies: set[tuple[int, str]] = set()
        self.cards, self.written, self.seen = Cards(), Counter[int](), set[int]()

    def _orders(self, rows: list[Row]) -> list[tuple[Row, TransportOrder]]:
        """Each row as an order that is not priced yet."""
        usual = self.only.number if self.only else ""
        named = self.contracts.filter(number__in={row["contract"] or usual for row in rows})
        named = named.filter(pk=self.target.pk) if self.target else named
        contracts = {contract.number: contract for contract in named.select_related("tariff")}
        found = []
        for row in rows:
            if (contract := contracts.get(row["contract"] or usual)) is None:
                self.refuse(row, self._not_found(row), "contract")
            elif self.is_in_currency(row, contract):
                order = TransportOrder(
                    organisation_id=contract.organisation_id,
                    contract=contract,
                    scheme_id=contract.tariff.scheme_id,
                    currency=contract.currency,
                    **stated_in(row, TransportOrder.STATED),
                )
                found.append((row, order))
        return found

    def _not_found(self, row: Row) -> str:
        if self.target:
            return gettext("This row is for another contract.")
        if row["contract"]:
            return gettext("No freight contract has this number.")
        return gettext("Give the contract's number, or import from the contract's own page.")

    def _price(self, order: TransportOrder) -> None:
        require_within(order.contract, order.ordered_on)
        set_base_price(order, self.cards)
        if order.scheme_id not in self.prices:
            self.prices[order.scheme_id] = PriceList(self.schemes[order.scheme_id])
        self.prices[order.scheme_id].adjust(order)
        self.currencies.add((order.scheme_id, order.currency))

    def apply(self, rows: list[Row]) -> None:
        given = self._orders(rows)
        references = {order.reference for _row, order in given}
        contract_ids = {order.contract_id for _row, order in given}
        stored = TransportOrder.objects.filter(
            organisation=self.organisation, reference__in=references, contract__in=contract_ids
        )
        known = {(order.contract_id, order.reference): order for order in stored.order_by()}
        self.cards.load((order.contract_id, order) for _row, order in given)
        unsaved: dict[tuple[int, str], TransportOrder] = {}
        for row, order in given:
            key = order.contract_id, order.reference
            old = unsaved.get(key) or known.get(key)
            if old and _stated(old) == _stated(order):
                self.already_there += 1
                self.seen.add(old.pk)
            elif old and (key in unsaved or old.pk in self.seen):
                text = gettext("This order is given twice, with different details.")
                self.refuse(row, text, "reference")
            else:
                with self.checking(row):
                    self._price(order)
                    if self.by:
                        check_pricing(old, order, self.by)
                    if old:
                        note_replacement(descriptions.replaced_order, old=old, new=order)
                    order.pk, unsaved[key] = old.pk if old else None, order
        self._save(list(unsaved.values()))

    def _save(self, orders: list[TransportOrder]) -> None:
        if not orders:
            return
        changed = [order for order in orders if order.pk]
        self.added += len(orders) - len(changed)
        self.updated += len(changed)
        TransportOrder.objects.bulk_create([order for order in orders if not order.pk])
        TransportOrder.objects.bulk_create(
            changed, update_conflicts=True, unique_fields=["id"], update_fields=_REWRITTEN
        )
        self.seen.update(order.pk for order in orders)
        self.written.update(order.contract_id for order in orders)
        lines = InvoiceLine.objects.filter(organisation=self.organisation)
        outdate(lines.filter(reference__in={order.reference for order in orders}))

    def finish(self) -> None:
        owner = self.organisation
        entries = (
            events.entry(
                Contract(pk=pk, organisation=owner), "freight.orders-imported", by=self.by, count=n
            )
            for pk, n in self.written.items()
        )
        Event.objects.bulk_create(entries, batch_size=1000)
        for scheme_id, currency in self.currencies:
            preset_terms(self.schemes[scheme_id], currency)
        for scheme_id in self.prices:
            follow_up(self.schemes[scheme_id])
        if count := waiting_orders().filter(scheme__in=self.prices).count():
            text = gettext("Orders that now wait for a factor or a fuel percentage: %(count)s.")
            self.notes.append(text % {"count": count})

    def result_url(self) -> str:
        return reverse("freight:orders") + (f"?contract={self.target.pk}" if self.target else "")


@register
class ContractOrderImporter(OrderImporter):
    key = "freight-contract-orders"
    title = _("Transport orders of one contract")
    target_model = Contract
