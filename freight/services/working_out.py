"""Working out a scheme's factors and fuel percentages. The caller holds the scheme."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models.functions import TruncMonth
from django.utils.translation import gettext as _

from core.dates import Month, months_through
from core.models import User
from freight.models import Factor, FactorState, OrderState, Scheme
from freight.rules.averages import overdue
from freight.rules.factor import MonthFactor
from freight.rules.fuel import fuel_percent
from freight.rules.limits import LEAST_RATE, MOST_RATE
from freight.selectors.factors import own_factors, standing_fuel_rates
from freight.selectors.prices import waiting_orders
from freight.services.freezing import FIGURES, figures_of, freeze_factor, freeze_fuel
from series.selectors import current_figures


def _months(scheme: Scheme, on: date) -> dict[str, set[Month]]:
    """From the first month to this one, and any earlier month for which an order waits."""
    now = Month.of(on)
    usual = set(months_through(Month.of(scheme.first_month) - 1, now))
    months: dict[str, set[Month]] = defaultdict(set)
    for currency in scheme.terms.values_list("currency", flat=True):
        months[currency] |= usual
    waiting = waiting_orders().filter(scheme=scheme, state=OrderState.WAITS_FOR_FACTOR).order_by()
    for currency, day in waiting.values_list("currency", TruncMonth("ordered_on")).distinct():
        if Month.of(day) - 1 <= now:
            months[currency].add(Month.of(day) - 1)
    return months


def _is_absurd(own: MonthFactor) -> bool:
    """Most likely a rate for 100 units stands beside a rate for one."""
    rates = [rate for rate in (own.base_rate, own.monthly_rate) if rate is not None]
    return abs(own.caf_percent or Decimal(0)) > 100 or any(
        not LEAST_RATE <= rate <= MOST_RATE for rate in rates
    )


def _standing(factor: Factor, own: MonthFactor | None, scheme: Scheme, on: date) -> dict[str, Any]:
    """The fields that the factor should now have."""
    sound = own if own and not _is_absurd(own) else None
    fields = {"own_percent": sound.caf_percent if sound and sound.is_complete else None}
    if factor.publication_id:
        return fields
    is_over = Month.of(factor.month) < Month.of(on)
    if not scheme.is_ours:
        state = FactorState.AWAITED if is_over else FactorState.FORECAST
    elif sound is None:
        state = FactorState.ABSURD
    elif sound.is_complete:
        state = FactorState.READY
    else:
        state = FactorState.INCOMPLETE if overdue(sound.missing, on) else FactorState.FORECAST
    # A month that is over and not ready shows no figure that could be taken for its factor.
    shown = sound and (state == FactorState.READY or not is_over)
    figures = figures_of(sound) if sound and shown else dict.fromkeys(FIGURES)
    return {**fields, **figures, "state": state}


def work_out_factors(scheme: Scheme, on: date) -> int:
    """Bring every month into line with the tables, and say how many factors that published."""
    months, published = _months(scheme, on), 0
    stored = {(row.currency, Month.of(row.month)): row for row in scheme.factors.all()}
    for (currency, month), factor in stored.items():
        if factor.publication_id:
            months[currency].add(month)
    new = []
    for currency, wanted in months.items():
        owns = own_factors(scheme, currency, wanted)
        for month in sorted(wanted):
            factor = stored.get((currency, month)) or Factor(
                organisation_id=scheme.organisation_id,
                scheme=scheme,
                currency=currency,
                month=month.first_day,
            )
            if not ((own := owns.get(month)) or factor.publication_id):
                continue
            stored.pop((currency, month), None)
            fields = _standing(factor, own, scheme, on)
            changed = any(getattr(factor, name) != value for name, value in fields.items())
            for name, value in fields.items():
                setattr(factor, name, value)
            if own and factor.state == FactorState.READY and scheme.publishes_automatically:
                factor.save()
                freeze_factor(factor, figures_of(own), own, by=None)
                published += 1
            elif not factor.pk:
                new.append(factor)
            elif changed:
                factor.save()
    Factor.objects.bulk_create(new)
    if stored:
        Factor.objects.filter(pk__in=[factor.pk for factor in stored.values()]).delete()
    return published


def work_out_fuel(
    scheme: Scheme, on: date, *, again_from: date | None = None, by: User | None = None
) -> None:
    """Store each month whose diesel prices are in. A stored month stays, before `again_from`."""
    terms, first = scheme.fuel_terms, scheme.fuel_from_month
    if not (terms and first and scheme.diesel):
        return
    kept = standing_fuel_rates().filter(scheme=scheme, month__lt=again_from or date.max)
    known = set(kept.values_list("month", flat=True))
    months = months_through(Month.of(first), Month.of(on) + max(terms.lag_months, 1))
    if not (lacking := [month for month in months if month.first_day not in known]):
        return
    figures = current_figures(scheme.diesel, (lacking[0] - terms.lag_months).first_day)
    for month in lacking:
        fuel = fuel_percent(month=month, terms=terms, figures=figures)
        if fuel.percent is not None and -100 <= fuel.percent <= 999:
            reason = _("The fuel terms were changed.") if again_from else ""
            freeze_fuel(
                scheme, month.first_day, fuel.percent, steps=fuel.steps, by=by, reason=reason
            )
