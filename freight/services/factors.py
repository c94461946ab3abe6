"""Publishing our factors, and entering the percentages that a carrier published."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Unpack

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contracts.services import rows
from contracts.services.approval import (
    priced_by_two,
)
from core.dates import Month
from core.models import Role, User
from freight.models import Factor, FactorState, FuelRate, Scheme
from freight.models.arguments import (
    FactorFields,
)
from freight.selectors.factors import own_factor
from freight.services import descriptions
from freight.services.freezing import figures_of, freeze_factor, freeze_fuel, store_entered_factor
from freight.services.locks import lock_scheme
from freight.services.refreshing import follow_up
from freight.services.working_out import work_out_factors


def _open_for_publishing(scheme: Scheme, by: User) -> Scheme:
    rows.authorise(by, scheme, role=Role.APPROVER)
    scheme = lock_scheme(scheme.pk)
    if not scheme.is_ours:
        raise ValidationError(_("Only the carrier publishes factors."))
    work_out_factors(scheme, timezone.localdate())
    return scheme


def _publish(factor: Factor, by: User) -> None:
    own = own_factor(factor)
    if factor.state != FactorState.READY or not (own and own.is_complete):
        raise ValidationError(_("Only a whole month's factor can be published."))
    freeze_factor(factor, figures_of(own), own, by=by)


@priced_by_two(
    "freight.publish-factor", gettext_lazy("Publish a factor"), descriptions.published_factor
)
@transaction.atomic
def publish_factor(*, factor: Factor, by: User, caf_percent: Decimal | None = None) -> Factor:
    """`caf_percent` is the figure that the approver saw. Publishing twice changes nothing."""
    scheme = _open_for_publishing(factor.scheme, by)
    factor = rows.locked(factor)
    if caf_percent not in (None, factor.caf_percent):
        raise ValidationError(_("The factor has changed since you saw it. Look at it again."))
    if not factor.publication_id:
        _publish(factor, by)
    follow_up(scheme, work_out=False)
    return factor


@priced_by_two(
    "freight.publish-factors", gettext_lazy("Publish factors"), descriptions.published_factors
)
@transaction.atomic
def publish_ready(*, scheme: Scheme, by: User, seen: Mapping[int, Decimal] | None = None) -> None:
    """`seen` has the figures that the approver saw, by factor id. No other is then published."""
    scheme = _open_for_publishing(scheme, by)
    factors = scheme.factors.filter(state=FactorState.READY)
    if seen is not None:
        factors = scheme.factors.filter(pk__in=seen)
        if dict(factors.values_list("pk", "caf_percent")) != seen:
            raise ValidationError(_("A factor has changed since you saw it. Look at them again."))
    for factor in factors.filter(publication=None).reverse():
        _publish(factor, by)
    follow_up(scheme, work_out=False)


def open_for_entering(scheme: Scheme, by: User) -> Scheme:
    rows.authorise(by, scheme, role=scheme.entering_role)
    return lock_scheme(scheme.pk)


@priced_by_two(
    "freight.enter-factor", gettext_lazy("Enter a published factor"), descriptions.entered_factor
)
@transaction.atomic
def enter_factor(
    *,
    scheme: Scheme,
    currency: str,
    month: date,
    by: User,
    reason: str = "",
    **figures: Unpack[FactorFields],
) -> Factor:
    """Another figure for a published month is a correction, and its orders are priced again."""
    scheme = open_for_entering(scheme, by)
    factor, _new = store_entered_factor(scheme, currency, Month.of(month), figures, by, reason)
    follow_up(scheme)
    return factor


def open_for_fuel(scheme: Scheme, by: User) -> Scheme:
    rows.authorise(by, scheme)
    scheme = lock_scheme(scheme.pk)
    if not scheme.has_fuel:
        raise ValidationError(_("This scheme has no fuel adjustment. Set its fuel terms first."))
    return scheme


@priced_by_two(
    "freight.enter-fuel", gettext_lazy("Enter a fuel percentage"), descriptions.entered_fuel
)
@transaction.atomic
def enter_fuel_rate(
    *, scheme: Scheme, month: date, percent: Decimal, by: User, reason: str = ""
) -> FuelRate:
    scheme = open_for_fuel(scheme, by)
    rate, _new = freeze_fuel(scheme, Month.of(month).first_day, percent, by=by, reason=reason)
    follow_up(scheme, work_out=False)
    return rate
