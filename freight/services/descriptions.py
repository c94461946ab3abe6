"""What the second person is shown of each change. Each takes its service's arguments."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any, Unpack

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract
from core import errors
from core.approvals.descriptions import Change, Description, edits
from core.dates import Month
from core.models import User
from core.steps import Step
from freight.models import (
    CardLine,
    CurrencyTerms,
    Factor,
    FactorState,
    Publication,
    Scheme,
    Tariff,
    TransportOrder,
)
from freight.models.arguments import (
    AllSchemeFields,
    BreakFields,
    CurrencyTermsFields,
    FactorFields,
    OrderFields,
)
from freight.rules.card import Basis
from freight.selectors.cards import Cards, card_lines, lane_key
from freight.selectors.factors import standing_fuel_rates, terms_in
from freight.selectors.prices import price, set_base_price
from freight.selectors.statements import taken_in
from freight.services.locks import lock_scheme
from freight.services.working_out import work_out_factors

_DELETED = _("Deleted")
_SCHEME = _("Freight scheme")


def _repricing(orders: QuerySet[TransportOrder], month: Month) -> list[Change]:
    is_any = taken_in(orders.exclude(real_price=None), month).exists()
    return [Change(_("Priced orders are priced again"), new=True)] if is_any else []


def card_line(
    *,
    contract: Contract,
    by: User | None,
    rate: Decimal,
    starts_on: date | None = None,
    **fields: Unpack[BreakFields],
) -> Description:
    day = max(starts_on or contract.concluded_on, contract.concluded_on)
    lane = TransportOrder(origin=fields["origin"], destination=fields["destination"])
    cards = Cards()
    cards.load([(contract.pk, lane)])
    breaks = {
        (one.basis.measure, one.from_quantity): one for one in cards.breaks(contract.pk, lane, day)
    }
    minimum, basis = fields.pop("minimum", None), Basis(fields["basis"])
    bound = Decimal(0 if basis == Basis.FULL_LOAD else fields.get("from_quantity") or 0)
    old = breaks.pop((basis.measure, bound), None)
    changes = [
        *edits(CardLine(), {**fields, "starts_on": day}, is_new=True),
        Change(_("Rate"), old and old.rate, rate, contract.currency),
        Change(_("Minimum charge"), old and old.minimum, minimum, contract.currency),
    ]
    of_lane = contract.card_lines.filter(lane=lane_key(lane.origin, lane.destination))
    if breaks and not of_lane.filter(starts_on=day).exists():
        changes.append(Change(_("Other lines of the lane that end that day"), new=len(breaks)))
    return Description(contract, changes)


def replaced_card_line(*, line: CardLine) -> Description:
    """A file's line, not saved yet, against the card as it stands on the line's first day."""
    names = ("origin", "destination", "basis", "from_quantity", "minimum", "starts_on", "rate")
    fields = {name: getattr(line, name) for name in names}
    changes = card_line(contract=line.contract, by=None, **fields).changes
    return Description(line.contract, changes, line.item.code)


def deleted_card_line(*, line: CardLine, by: User) -> Description:
    changes = [
        Change(_("Rate"), card_lines().get(pk=line.pk).rate, _DELETED, line.contract.currency),
        Change(_("From kg or pallets"), line.from_quantity),
        Change(_("Applies from"), line.starts_on),
    ]
    return Description(line.contract, changes, f"{line.contract}: {line}")


def tariff(*, contract: Contract, scheme: Scheme, by: User) -> Description:
    old = Scheme.objects.filter(tariffs__contract=contract).first()
    return Description(contract, [Change(_SCHEME, old, scheme)])


def removed_tariff(*, tariff: Tariff, by: User) -> Description:
    return Description(tariff.contract, [Change(_SCHEME, tariff.scheme, _DELETED)])


def new_scheme(*, by: User, **fields: Unpack[AllSchemeFields]) -> Description:
    return Description(None, edits(Scheme(), fields, is_new=True), fields["name"])


def _bands(bands: Iterable[tuple[Decimal, Decimal]], old: Scheme) -> list[Change]:
    before, after = dict(old.bands), dict(bands)
    return [
        Change(Step("freight.band", {"bound": low}), before.get(low), after.get(low, _DELETED))
        for low in sorted(before | after)
        if before.get(low) != after.get(low)
    ]


def changed_scheme(
    *,
    scheme: Scheme,
    by: User,
    again_from_month: date | None = None,
    **fields: Unpack[AllSchemeFields],
) -> Description:
    bands = _bands(fields.pop("fuel_bands", scheme.bands), scheme)
    changes = [*edits(scheme, fields), *bands]
    if again_from_month:
        label = _("Work out stored months again, from")
        changes.append(Change(label, new=Month.of(again_from_month)))
    return Description(scheme, changes)


def terms(
    *,
    scheme: Scheme,
    currency: str,
    from_month: date,
    by: User,
    **fields: Unpack[CurrencyTermsFields],
) -> Description:
    old = terms_in(Month.of(from_month), list(scheme.terms.filter(currency=currency)))
    changes = [
        Change(_("Currency"), new=currency),
        Change(_("Month of the rates"), old and Month.of(old.from_month), Month.of(from_month)),
        *edits(old or CurrencyTerms(), fields, is_new=old is None),
    ]
    return Description(scheme, changes)


def deleted_terms(*, terms: CurrencyTerms, by: User) -> Description:
    changes = [
        Change(_("Currency"), terms.currency, _DELETED),
        Change(_("Month of the rates"), Month.of(terms.from_month)),
        Change(_("Base rate (BR)"), terms.base_rate),
        Change(_("Cost share (F), %"), terms.cost_share_percent),
    ]
    return Description(terms.scheme, changes)


@transaction.atomic
def _ready(scheme: Scheme, ids: Collection[int] | None) -> list[Change]:
    """From the tables as they now stand, which is what publishing would freeze."""
    work_out_factors(lock_scheme(scheme.pk), timezone.localdate())
    factors = scheme.factors.filter(state=FactorState.READY)
    changes = [
        Change([_("CAF, %"), one.currency, Month.of(one.month)], new=one.caf_percent)
        for one in (factors if ids is None else factors.filter(pk__in=ids))
    ]
    transaction.set_rollback(True)
    return changes


def published_factor(
    *, factor: Factor, by: User, caf_percent: Decimal | None = None
) -> Description:
    return Description(factor, _ready(factor.scheme, [factor.pk]), factor.scheme.name)


def published_factors(
    *, scheme: Scheme, seen: Mapping[int, Decimal] | None, by: User
) -> Description:
    return Description(scheme, _ready(scheme, seen))


def _reason(reason: str) -> list[Change]:
    return [Change(_("Reason"), new=reason)] if reason else []


def entered_factor(
    *,
    scheme: Scheme,
    currency: str,
    month: date,
    by: User,
    reason: str,
    **figures: Unpack[FactorFields],
) -> Description:
    stored = scheme.factors.filter(currency=currency, month=Month.of(month).first_day).first()
    old = stored and stored.publication
    changes = [
        Change(_("Currency"), new=currency),
        Change(_("Month of the rates"), new=Month.of(month)),
        Change(_("Month of the orders"), new=Month.of(month) + 1),
        *edits(old or Publication(), figures, is_new=not old),
    ]
    if old:
        changes += _repricing(scheme.orders.filter(currency=currency), Month.of(month) + 1)
    return Description(scheme, [*changes, *_reason(reason)])


def entered_fuel(
    *, scheme: Scheme, month: date, percent: Decimal, by: User, reason: str
) -> Description:
    old = standing_fuel_rates().filter(scheme=scheme, month=Month.of(month).first_day).first()
    changes = [
        Change(_("Month of the orders"), new=Month.of(month)),
        Change(_("Fuel, %"), old and old.percent, percent),
        *_repricing(scheme.orders.all(), Month.of(month)),
    ]
    return Description(scheme, [*changes, *_reason(reason)])


def new_order(*, contract: Contract, by: User, **stated: Unpack[OrderFields]) -> Description:
    given: dict[str, Any] = {name: value for name, value in stated.items() if value is not False}
    agreed = given.pop("agreed_price", None)
    changes = [
        *edits(TransportOrder(), given, is_new=True),
        Change(_("Agreed base price"), new=agreed, currency=contract.currency),
    ]
    order, cards = TransportOrder(contract=contract, **given), Cards()
    cards.load([(contract.pk, order)])
    with suppress(*errors.REFUSALS):  # the card need not have a price for it
        set_base_price(order, cards)
        changes.append(Change(_("By the rate card"), None, order.base_price, contract.currency))
    return Description(contract, changes)


def replaced_order(*, old: TransportOrder, new: TransportOrder) -> Description:
    """`new` is priced."""
    stated = {name: getattr(new, name) for name in TransportOrder.STATED}
    changes = [
        *(
            replace(one, currency=old.currency if name == "agreed_price" else "")
            for name, value in stated.items()
            for one in edits(old, {name: value})
        ),
        Change(_("Base price"), old.base_price, new.base_price, old.currency),
        Change(_("Real price"), old.real_price, new.real_price, old.currency),
    ]
    return Description(old, changes, f"{new.contract}: {old}")


def changed_order(*, order: TransportOrder, by: User, **stated: Unpack[OrderFields]) -> Description:
    changed = copy(order)
    for name, value in stated.items():
        setattr(changed, name, value)
    return replaced_order(old=order, new=price(changed))


def deleted_order(*, order: TransportOrder, by: User) -> Description:
    changes = [
        Change(_("Base price"), order.base_price, _DELETED, order.currency),
        Change(_("Taken on"), order.ordered_on),
    ]
    return Description(order.contract, changes, f"{order.contract}: {order}")
