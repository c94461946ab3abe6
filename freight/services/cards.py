"""Writing a rate card: its lines, and their rates in the contract's rate table."""

from collections import Counter
from datetime import date
from decimal import Decimal
from typing import Any, Unpack

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contracts.models import Contract, Rate, RateItem, RateTable
from contracts.models.rate import typed_places
from contracts.selectors import standing_rates
from contracts.services import lock_contract, rows
from contracts.services.approval import (
    adds_price,
    changes_price,
    priced_by_two,
)
from contracts.services.contracts import note_new_rates
from core import events
from core.approvals.replacements import note_replacement
from core.models import User
from core.money import trimmed
from freight.models import CardLine, InvoiceLine
from freight.models.arguments import (
    BreakFields,
    CardLineFields,
)
from freight.rules.card import Basis, Measure
from freight.selectors.cards import card_lines, lane_key
from freight.services import descriptions
from freight.services.checking import outdate
from freight.services.locks import lock_scheme_of
from freight.services.refreshing import follow_up

FIELDS = ("origin", "destination", "basis", "from_quantity", "minimum", "starts_on")

_Break = tuple[str, Measure, Decimal]  # a lane, and where one of its breaks starts


def _break_of(line: CardLine) -> _Break:
    return line.lane, Basis(line.basis).measure, line.from_quantity


def _check_rate(rate: Decimal) -> None:
    """It is written in bulk, past the column's own check."""
    try:
        Rate._meta.get_field("amount").clean(trimmed(Decimal(rate)), None)
    except ValidationError as error:
        raise ValidationError({"rate": error.messages}) from None


class CardWriter:
    """Takes lines one by one and saves them together. The caller has authorised."""

    def __init__(self, contract: Contract) -> None:
        self.scheme = lock_scheme_of(contract)
        self.contract = lock_contract(contract)
        self.counts = Counter[str]()
        stored = list(card_lines().filter(contract=contract))
        self._lines = {(_break_of(line), line.starts_on): line for line in stored}
        self._items = {item.code: item for item in contract.items.all()}
        self._codes = {item.pk: code for code, item in self._items.items()}
        self._item_of = {(_break_of(one), one.basis): self._codes[one.item_id] for one in stored}
        amended = standing_rates().filter(item__contract=contract).exclude(amendment=None)
        self._amended_on = dict(amended.order_by().values_list("item").annotate(Max("starts_on")))
        self._lane_days = {(line.lane, line.starts_on) for line in stored}
        self._lanes = {line.lane for line in stored}
        self._given: set[tuple[_Break, date]] = set()
        self._unsaved: list[CardLine] = []

    def _item(self, line: CardLine) -> RateItem:
        name = f"{line.origin} – {line.destination}"
        code = f"{line.origin}>{line.destination}/{line.basis}/{trimmed(line.from_quantity):f}"
        code = self._item_of.setdefault((_break_of(line), line.basis), code)
        if code not in self._items:
            self._items[code] = RateItem(
                organisation_id=self.contract.organisation_id,
                contract=self.contract,
                code=code,
                name=name,
                unit=line.basis,
            )
        return self._items[code]

    def put(
        self, *, rate: Decimal, starts_on: date | None = None, **fields: Unpack[BreakFields]
    ) -> CardLine:
        """A break that is stored for the same day is changed."""
        contract = self.contract
        line = CardLine(
            organisation_id=contract.organisation_id,
            contract=contract,
            starts_on=starts_on or contract.concluded_on,
            **fields,
        )
        line.lane, line.rate = lane_key(line.origin, line.destination), rate
        if line.basis == Basis.FULL_LOAD or line.from_quantity is None:
            line.from_quantity = Decimal(0)
        line.clean_fields(exclude=["organisation", "contract", "item"])
        _check_rate(rate)
        line.starts_on = max(line.starts_on, contract.concluded_on)
        key = _break_of(line), line.starts_on
        old, given = self._lines.get(key), key in self._given
        self._given.add(key)
        if old and (old.basis, old.rate, old.minimum) == (line.basis, rate, line.minimum):
            self.counts["already_there"] += 1
            return old
        if given:
            raise ValidationError({"rate": _("This break is given twice, with different prices.")})
        line.item = self._item(line)
        if line.starts_on <= self._amended_on.get(line.item.pk, date.min):
            text = _("An amendment has set this rate since. Give a later day.")
            raise ValidationError({"starts_on": text})
        if line.lane in self._lanes:
            note_replacement(descriptions.replaced_card_line, line=line)
        line.pk = old.pk if old else None
        self._lines[key] = line
        self._unsaved.append(line)
        self.counts["updated" if old else "added"] += 1
        return line

    def _replaces_a_rate(self, line: CardLine) -> bool:
        is_new_day = line.lane in self._lanes and (line.lane, line.starts_on) not in self._lane_days
        return bool(line.pk or line.item.pk or is_new_day)

    def save(self, by: User | None) -> None:
        if not (lines := self._unsaved):
            return
        if by and any(map(self._replaces_a_rate, lines)):
            changes_price(by)
        elif by:
            adds_price(self.contract, by)
        contract, owner = self.contract, {"organisation_id": self.contract.organisation_id}
        table, _new = RateTable.objects.get_or_create(contract=contract, name="", defaults=owner)
        items = [item for item in self._items.values() if not item.pk]
        for item in items:
            item.table = table
        RateItem.objects.bulk_create(items, batch_size=500)
        typed = Rate.objects.filter(item__contract=contract, amendment=None)
        ids = {(item, day): pk for item, day, pk in typed.values_list("item", "starts_on", "pk")}
        rates = [
            Rate(
                pk=ids.get((line.item.pk, line.starts_on)),
                item=line.item,
                starts_on=line.starts_on,
                amount=line.rate or Decimal(0),
                places=typed_places(line.rate or Decimal(0)),
                **owner,
            )
            for line in lines
        ]
        upsert: dict[str, Any] = {"update_conflicts": True, "unique_fields": ["id"]}
        Rate.objects.bulk_create(rates, 500, update_fields=["amount", "places"], **upsert)
        CardLine.objects.bulk_create(
            lines, 500, update_fields=["item", "basis", "minimum"], **upsert
        )
        events.record(contract, "freight.card-set", by=by, count=len(lines))
        self.note_change()

    def note_change(self) -> None:
        """Orders keep their base prices. Invoice lines that have no order follow the card."""
        note_new_rates(self.contract.pk)
        outdate(InvoiceLine.objects.filter(invoice__contract=self.contract, order=None))
        follow_up(self.scheme, work_out=False)


@priced_by_two("freight.set-card-line", gettext_lazy("Change a rate card"), descriptions.card_line)
@transaction.atomic
def set_card_line(*, contract: Contract, by: User, **fields: Unpack[CardLineFields]) -> CardLine:
    rows.authorise(by, contract)
    writer = CardWriter(contract)
    line = writer.put(**fields)
    writer.save(by)
    return line


@priced_by_two(
    "freight.delete-card-line",
    gettext_lazy("Delete a rate card line"),
    descriptions.deleted_card_line,
)
@transaction.atomic
def delete_card_line(*, line: CardLine, by: User) -> None:
    rows.authorise(by, line)
    writer, item = CardWriter(line.contract), line.item
    changes_price(by)
    events.record(line.contract, "core.deleted", by=by, name=str(line))
    line.delete()
    item.rates.filter(amendment=None, starts_on=line.starts_on).delete()
    if not item.rates.exists():
        rows.delete(item)
    writer.note_change()
