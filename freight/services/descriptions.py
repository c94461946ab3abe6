"""What the second person is shown of each change. Each takes its service's arguments."""

from collections.abc import Collection, Iterable, Mapping
from copy import copy
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract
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
from freight.rules.card import Basis
from freight.selectors.cards import Cards, card_lines, lane_key
from freight.selectors.factors import standing_fuel_rates, terms_in
from freight.selectors.prices import price
from freight.selectors.statements import taken_in
from freight.services.locks import lock_scheme
from freight.services.working_out import work_out_factors

_DELETED = _("Deleted")
_SCHEME = _("Freight scheme")


def _month(day: date) -> str:
    return str(Month.of(day))


def card_line(
    *, contract: Contract, by: User, rate: Decimal, starts_on: date | None = None, **fields: Any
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
        *edits(CardLine(), fields | {"starts_on": day}, is_new=True),
        Change(_("Rate"), old and old.rate, rate, contract.currency),
        Change(_("Minimum charge"), old and old.minimum, minimum, contract.currency),
    ]
    of_lane = contract.card_lines.filter(lane=lane_key(lane.origin, lane.destination))
    if breaks and not of_lane.filter(starts_on=day).exists():
        changes.append(Change(_("Other lines of the lane that end that day"), new=len(breaks)))
    return Description(contract, changes)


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


def new_scheme(*, by: User, **fields: Any) -> Description:
    return Description(None, edits(Scheme(), fields, is_new=True), fields["name"])


def _bands(bands: Iterable[tuple[Decimal, Decimal]], old: Scheme) -> list[Change]:
    before, after = dict(old.bands), dict(bands)
    return [
        Change(Step("freight.band", {"bound": low}), before.get(low), after.get(low, _DELETED))
        for low in sorted(before | after)
        if before.get(low) != after.get(low)
    ]


def changed_scheme(
    *, scheme: Scheme, by: User, again_from_month: date | None = None, **fields: Any
) -> Description:
    bands = _bands(fields.pop("fuel_bands", scheme.bands), scheme)
    changes = [*edits(scheme, fields), *bands]
    if again_from_month:
        label = _("Work out stored months again, from")
        changes.append(Change(label, new=_month(again_from_month)))
    return Description(scheme, changes)


def terms(
    *, scheme: Scheme, currency: str, from_month: date, by: User, **fields: Any
) -> Description:
    old = terms_in(Month.of(from_month), list(scheme.terms.filter(currency=currency)))
    changes = [
        Change(_("Currency"), new=currency),
        Change(_("Month of the rates"), old and _month(old.from_month), _month(from_month)),
        *edits(old or CurrencyTerms(), fields, is_new=old is None),
    ]
    return Description(scheme, changes)


def deleted_terms(*, terms: CurrencyTerms, by: User) -> Description:
    changes = [
        Change(_("Currency"), terms.currency, _DELETED),
        Change(_("Month of the rates"), _month(terms.from_month)),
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
        Change([_("CAF, %"), one.currency, _month(one.month)], new=one.caf_percent)
        for one in (factors if ids is None else factors.filter(pk__in=ids))
    ]
    transaction.set_rollback(True)
    return changes


def published_factor(*, factor: Factor, **_rest: Any) -> Description:
    return Description(factor, _ready(factor.scheme, [factor.pk]), factor.scheme.name)


def published_factors(
    *, scheme: Scheme, seen: Mapping[int, Decimal] | None, by: User
) -> Description:
    return Description(scheme, _ready(scheme, seen))


def _reason(reason: str) -> list[Change]:
    return [Change(_("Reason"), new=reason)] if reason else []


def entered_factor(
    *, scheme: Scheme, currency: str, month: date, by: User, reason: str, **figures: Any
) -> Description:
    stored = scheme.factors.filter(currency=currency, month=Month.of(month).first_day).first()
    old = stored and stored.publication
    changes = [
        Change(_("Currency"), new=currency),
        Change(_("Month of the rates"), new=_month(month)),
        *edits(old or Publication(), figures, is_new=not old),
    ]
    return Description(scheme, [*changes, *_reason(reason)])


def entered_fuel(
    *, scheme: Scheme, month: date, percent: Decimal, by: User, reason: str
) -> Description:
    old = standing_fuel_rates().filter(scheme=scheme, month=Month.of(month).first_day).first()
    changes = [
        Change(_("Month of the orders"), new=_month(month)),
        Change(_("Fuel, %"), old and old.percent, percent),
    ]
    if taken_in(scheme.orders.exclude(real_price=None), Month.of(month)).exists():
        changes.append(Change(_("Priced orders are priced again"), new=True))
    return Description(scheme, [*changes, *_reason(reason)])


def new_order(*, contract: Contract, by: User, **stated: Any) -> Description:
    given = {name: value for name, value in stated.items() if value is not False}
    agreed = given.pop("agreed_price", None)
    changes = [
        *edits(TransportOrder(), given, is_new=True),
        Change(_("Agreed base price"), new=agreed, currency=contract.currency),
    ]
    return Description(contract, changes)


def changed_order(*, order: TransportOrder, by: User, **stated: Any) -> Description:
    changed = copy(order)
    for name, value in stated.items():
        setattr(changed, name, value)
    price(changed)
    changes = [
        *edits(order, stated),
        Change(_("Base price"), order.base_price, changed.base_price, order.currency),
        Change(_("Real price"), order.real_price, changed.real_price, order.currency),
    ]
    return Description(order, changes, f"{order.contract}: {order}")


def deleted_order(*, order: TransportOrder, by: User) -> Description:
    changes = [
        Change(_("Base price"), order.base_price, _DELETED, order.currency),
        Change(_("Taken on"), order.ordered_on),
    ]
    return Description(order.contract, changes, f"{order.contract}: {order}")
