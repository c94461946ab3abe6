"""Items and the rates that are typed in. After an amendment, only another one changes a rate."""

from collections.abc import Container
from datetime import date
from decimal import Decimal
from itertools import count
from typing import Unpack

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contracts.models import Contract, Rate, RateItem, RateTable
from contracts.models.rate import typed_places
from contracts.selectors import standing_rates
from contracts.services import descriptions, rows
from contracts.services.accepted_limits import check_accepted
from contracts.services.approval import (
    adds_price,
    changes_price,
    priced_by_two,
    reassigns_prices,
)
from contracts.services.contracts import lock_contract, note_new_rates
from contracts.services.fields import ItemFields
from core import display, events
from core.models import User
from core.money import trimmed


def free_code(taken: Container[str], start: int = 1) -> str:
    return next(code for code in map(str, count(start)) if code not in taken)


def check_start(contract: Contract, starts_on: date) -> None:
    if starts_on < contract.concluded_on:
        text = _("The contract was concluded only on %(day)s.")
        raise ValidationError({"starts_on": text % {"day": display.day(contract.concluded_on)}})


def amended_already() -> ValidationError:
    text = _("An amendment has set this item's rate. Record another amendment, or reverse it.")
    return ValidationError({"amount": text})


def _refuse_if_amended(item: RateItem) -> None:
    if standing_rates().filter(item=item, amendment__isnull=False).exists():
        raise amended_already()


def _refuse_other_footing(item: RateItem) -> None:
    if item.orders.exists() or standing_rates().filter(item=item).exclude(amendment=None).exists():
        text = _("It has orders or amendments, so it stays a lump sum or a unit rate, as it was.")
        raise ValidationError({"is_lump_sum": text})


def _table(contract: Contract, name: str) -> RateTable:
    return contract.tables.filter(name=name).first() or rows.saved(
        RateTable(organisation_id=contract.organisation_id, contract=contract, name=name)
    )


@priced_by_two("contracts.add-item", gettext_lazy("Add a rate"), descriptions.new_item)
@transaction.atomic
def add_item(
    *,
    contract: Contract,
    name: str,
    amount: Decimal,
    by: User,
    code: str = "",
    unit: str = "",
    table: str = "",
    is_indexed: bool = True,
    starts_on: date | None = None,
    group: str = "",
    is_lump_sum: bool = False,
    quantity: Decimal | None = None,
    due_on: date | None = None,
) -> RateItem:
    """An item with its first rate. Without a code it takes the next number."""
    rows.authorise(by, contract)
    contract = lock_contract(contract)
    starts_on = starts_on or contract.concluded_on
    check_start(contract, starts_on)
    adds_price(contract, by)
    item = RateItem(
        organisation_id=contract.organisation_id,
        contract=contract,
        table=_table(contract, table),
        code=code or free_code(set(contract.items.values_list("code", flat=True))),
        name=name,
        unit=unit,
        is_indexed=is_indexed,
        group=group,
        is_lump_sum=is_lump_sum,
        quantity=quantity,
        due_on=due_on,
    )
    rows.saved(item)
    first = Rate(organisation_id=item.organisation_id, item=item, starts_on=starts_on)
    rows.update(first, {"amount": amount, "places": typed_places(amount)})
    note_new_rates(contract.pk)
    events.record(contract, "contracts.item-added", by=by, name=name, amount=trimmed(amount, 2))
    return item


@priced_by_two("contracts.change-item", gettext_lazy("Edit the item"), descriptions.changed_item)
@transaction.atomic
def change_item(*, item: RateItem, by: User, **fields: Unpack[ItemFields]) -> RateItem:
    rows.authorise(by, item)
    contract = lock_contract(item.contract)
    item = rows.locked(item)
    table = {"table": _table(contract, fields["table"])} if "table" in fields else {}
    # Other systems ask for a rate by its code, and another unit makes it another price.
    guarded = {"code", "is_lump_sum", "quantity", "due_on", *(["unit"] if item.unit else [])}
    changed = rows.update(item, {**fields, **table})
    if terms := guarded.intersection(changed):
        changes_price(by, terms)
    if {"name", "is_indexed", "group"}.intersection(changed):
        reassigns_prices(contract, by)
    if "is_lump_sum" in changed:
        _refuse_other_footing(item)
    if {"is_indexed", "group", "is_lump_sum", "quantity", "due_on"}.intersection(changed):
        check_accepted(contract, "quantity" if "quantity" in changed else "is_lump_sum")
        note_new_rates(contract.pk)
    events.record_change(contract, item, changed, by=by)
    return item


@priced_by_two("contracts.delete-item", gettext_lazy("Delete an item"), descriptions.deleted_item)
@transaction.atomic
def delete_item(*, item: RateItem, by: User) -> None:
    rows.authorise(by, item)
    contract = lock_contract(item.contract)
    if item.rates.filter(amendment__isnull=False).exists():
        raise ValidationError(_("An amendment names this item, so it cannot be deleted."))
    changes_price(by)
    events.record(contract, "core.deleted", by=by, name=item.name)
    rows.delete(rows.locked(item))
    note_new_rates(contract.pk)


@priced_by_two("contracts.set-rate", gettext_lazy("Correct or add a rate"), descriptions.new_rate)
@transaction.atomic
def set_rate(*, item: RateItem, amount: Decimal, starts_on: date, by: User) -> Rate:
    """Add a dated rate, or correct the one that starts on that day."""
    rows.authorise(by, item)
    contract = lock_contract(item.contract)
    check_start(contract, starts_on)
    _refuse_if_amended(item)
    rate = item.rates.filter(starts_on=starts_on, amendment=None).first() or Rate(
        organisation_id=item.organisation_id, item=item, starts_on=starts_on
    )
    # Forms show 0.0100 as 0.01, so saving the same amount again loses no decimals.
    places = max(typed_places(amount), rate.places if rate.amount == amount else 0)
    if rows.update(rate, {"amount": amount, "places": places}):
        changes_price(by)
        check_accepted(contract, "amount")
        note_new_rates(contract.pk)
        values = {"name": item.name, "amount": trimmed(amount, 2), "starts_on": starts_on}
        events.record(contract, "contracts.rate-set", by=by, **values)
    return rate


@priced_by_two("contracts.delete-rate", gettext_lazy("Delete a rate"), descriptions.deleted_rate)
@transaction.atomic
def delete_rate(*, rate: Rate, by: User) -> None:
    rows.authorise(by, rate)
    item = rate.item
    contract = lock_contract(item.contract)
    if rate.amendment_id:
        raise amended_already()
    _refuse_if_amended(item)
    if not standing_rates().filter(item=item).exclude(pk=rate.pk).exists():
        raise ValidationError(_("This is the item's only rate. Correct it, or delete the item."))
    changes_price(by)
    rows.delete(rows.locked(rate))
    check_accepted(contract)
    note_new_rates(contract.pk)
    events.record(contract, "contracts.rate-deleted", by=by, name=item.name, on=rate.starts_on)
