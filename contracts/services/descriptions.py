"""What the second person is shown of each change. Each takes its service's arguments."""

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Unpack

from django.utils.translation import gettext_lazy as _

from contracts import selectors
from contracts.models import Acceptance, Amendment, Contract, Order, Rate, RateItem
from contracts.services.fields import (
    AmendmentFacts,
    ContractFields,
    ItemDetails,
    ItemFields,
    OrderFields,
)
from contracts.services.order_rates import rate_of
from core.approvals.descriptions import Change, Description, edits
from core.dates import Month
from core.models import User

_RATE = _("Rate without VAT")
_DELETED = _("Deleted")


def _named(item: RateItem) -> str:
    return f"{item.code}. {item.name}"


def _of_item(item: RateItem, *changes: Change) -> Description:
    return Description(item, changes, f"{item.contract}: {_named(item)}")


def _orders_from(item: RateItem, day: date) -> list[Change]:
    count = selectors.priced(item.orders.all()).filter(**{"priced_on__gte": day}).count()
    return [Change(_("Orders priced on or after that day"), new=count)] if count else []


def _repricing(contract: Contract, item_ids: Iterable[int], day: date) -> list[Change]:
    """With no count, which each new order would put out of date."""
    orders = selectors.priced(contract.orders.filter(item__in=list(item_ids)))
    is_any = orders.filter(**{"priced_on__gte": day}).exists()
    return [Change(_("Priced orders are priced again"), new=True)] if is_any else []


def _picked(given: Mapping[str, object], *names: str) -> dict[str, object]:
    return {name: given[name] for name in names}


def new_item(
    *,
    contract: Contract,
    amount: Decimal,
    starts_on: date | None,
    table: str,
    **given: Unpack[ItemDetails],
) -> Description:
    fields = _picked(given, "name", "code", "unit", "is_indexed", "group", "quantity", "due_on")
    fields |= _picked(given, "is_lump_sum") if given["is_lump_sum"] else {}
    changes = [
        *edits(RateItem(), fields, is_new=True),
        *([Change(_("Rate table"), new=table)] if table else []),
        Change(_RATE, new=amount, currency=contract.currency),
        Change(_("Applies from"), new=starts_on or contract.concluded_on),
    ]
    return Description(contract, changes)


def changed_item(*, item: RateItem, by: User, **fields: Unpack[ItemFields]) -> Description:
    table = fields.pop("table", item.table.name)
    moved = [Change(_("Rate table"), item.table.name, table)] if table != item.table.name else []
    return _of_item(item, *edits(item, fields), *moved)


def deleted_item(*, item: RateItem, by: User) -> Description:
    currency = item.contract.currency
    rates = selectors.standing_rates().filter(item=item)
    changes = [Change(rate.starts_on, rate.amount, _DELETED, currency) for rate in rates]
    return Description(item.contract, changes, f"{item.contract}: {_named(item)}")


def new_rate(*, item: RateItem, amount: Decimal, starts_on: date, by: User) -> Description:
    old = selectors.rate_in_force(item, starts_on)
    return _of_item(
        item,
        Change(_RATE, old and old.amount, amount, item.contract.currency),
        Change(_("Applies from"), old and old.starts_on, starts_on),
        *_orders_from(item, starts_on),
    )


def deleted_rate(*, rate: Rate, by: User) -> Description:
    item = rate.item
    others = selectors.standing_rates().filter(item=item).exclude(pk=rate.pk)
    left = others.filter(starts_on__lte=rate.starts_on).last()
    return _of_item(
        item,
        Change(_RATE, rate.amount, left and left.amount, item.contract.currency),
        Change(_("Applies from"), rate.starts_on, left and left.starts_on),
        *_orders_from(item, rate.starts_on),
    )


def changed_contract(
    *, contract: Contract, by: User, **fields: Unpack[ContractFields]
) -> Description:
    if "in_force_on" in fields and not fields["in_force_on"]:
        fields["in_force_on"] = fields.get("concluded_on", contract.concluded_on)
    value = edits(contract, {"value": fields.pop("value", contract.value)})
    # Where the currency changes too, no one currency fits both values.
    currency = contract.currency if fields.get("currency") in (None, contract.currency) else ""
    changes = [*edits(contract, fields), *(replace(one, currency=currency) for one in value)]
    return Description(contract, changes)


def deleted_contract(*, contract: Contract, by: User) -> Description:
    changes = [
        Change(_named(rate.item), rate.amount, _DELETED, contract.currency)
        for rate in selectors.latest_rates(contract)
    ]
    return Description(contract, changes)


def changed_order(*, order: Order, by: User, **fields: Unpack[OrderFields]) -> Description:
    changed = copy(order)
    for name, value in fields.items():
        setattr(changed, name, value)
    rate = Change(_RATE, rate_of(order), rate_of(changed), order.contract.currency)
    return Description(order, [*edits(order, fields), rate], f"{order.contract}: {order}")


def deleted_order(*, order: Order, by: User) -> Description:
    changes = [
        Change(_("Item"), _named(order.item), _DELETED),
        Change(_("Ordered on"), order.ordered_on),
        Change(_("Quantity"), order.quantity),
        Change(_RATE, rate_of(order), currency=order.contract.currency),
    ]
    return Description(order.contract, changes, f"{order.contract}: {order}")


def deleted_acceptance(*, acceptance: Acceptance, by: User) -> Description:
    contract, item = acceptance.contract, acceptance.item
    priced = selectors.priced_acceptances(contract.acceptances.all()).get(pk=acceptance.pk)
    changes = [
        Change(_named(item) if item else _("Amount"), priced.value, _DELETED, contract.currency),
        Change(_("Accepted on"), acceptance.accepted_on),
    ]
    return Description(contract, changes, f"{contract}: {acceptance}")


def new_amendment(
    *,
    contract: Contract,
    rates: Mapping[int, Decimal],
    new_value: Decimal | None,
    **given: Unpack[AmendmentFacts],
) -> Description:
    currency = contract.currency
    changes = [
        Change(_named(rate.item), rate.amount, rates[rate.item_id], currency)
        for rate in selectors.latest_rates(contract)
        if rate.item_id in rates
    ]
    if new_value is not None:
        old_value = selectors.current_value(contract)
        changes.append(Change(_("Value without VAT"), old_value, new_value, currency))
    facts = _picked(given, "signed_on", "effective_on", "note")
    changes += edits(Amendment(), facts, is_new=True)
    changes += _repricing(contract, rates, given["effective_on"])
    month = given["index_month"]
    answers = [
        Change(_("It settles the recalculation"), new=given["settles_recalculation"]),
        Change(_("Month of the index that it covers"), new=month and Month.of(month)),
        Change(_("The starting index stays"), new=given["keeps_start"] or None),
        Change(_("Ordered so far"), new=given["ordered_value"], currency=currency),
    ]
    return Description(contract, [*changes, *(one for one in answers if one.new is not None)])


def reversal(*, amendment: Amendment, reason: str, by: User) -> Description:
    contract, currency = amendment.contract, amendment.contract.currency
    changes = [
        Change(_named(rate.item), rate.amount, rate.old_amount, currency)
        for rate in amendment.rates.select_related("item")
    ]
    if amendment.new_value is not None:
        values = amendment.new_value, amendment.old_value
        changes.append(Change(_("Value without VAT"), *values, currency))
    item_ids = amendment.rates.values_list("item", flat=True)
    changes += _repricing(contract, item_ids, amendment.effective_on)
    changes += [Change(_("Amendment"), amendment.number), Change(_("Reason"), new=reason)]
    return Description(amendment, changes, str(contract))
