"""Writing the percentages that price orders. The caller holds the scheme and has authorised."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from contracts.services.approval import (
    changes_price,
    sets_price,
)
from core import events
from core.codec import dump
from core.dates import Month
from core.models import Role, User
from core.money import trimmed
from core.steps import Step
from freight.models import (
    CurrencyTerms,
    Factor,
    FactorState,
    FuelRate,
    InvoiceLine,
    Publication,
    Scheme,
)
from freight.rules.factor import STATED_BASE_RATES, MonthFactor
from freight.rules.price import HOME_CURRENCY, IN_FORCE_AFTER, factor_month
from freight.selectors.factors import daily_rates, own_factor, standing_fuel_rates
from freight.selectors.statements import taken_in
from freight.services.checking import outdate
from freight.services.pricing import reopen

FIGURES = ("base_rate", "monthly_rate", "cost_share_percent", "caf_percent")


def preset_terms(scheme: Scheme, currency: str) -> None:
    """A currency that the scheme lacks starts on the procedure's own terms."""
    if currency != HOME_CURRENCY and not scheme.terms.filter(currency=currency).exists():
        CurrencyTerms.objects.create(
            organisation_id=scheme.organisation_id,
            scheme=scheme,
            currency=currency,
            from_month=factor_month(IN_FORCE_AFTER).first_day,
            base_rate=STATED_BASE_RATES.get(currency),
        )


def figures_of(source: MonthFactor | Publication) -> dict[str, Any]:
    return {name: getattr(source, name) for name in FIGURES}


def _require_correction(reason: str, by: User | None) -> None:
    if not reason.strip():
        raise ValidationError(
            {"reason": _("This month has another figure already. Correcting it takes a reason.")}
        )
    if by:
        by.require(Role.APPROVER)


def _outdate_invoices(scheme: Scheme, month: Month) -> None:
    """With the months around it, whose lines may have been billed by this month's figure."""
    days = (month - 3).first_day, (month + 3).last_day
    outdate(
        InvoiceLine.objects.filter(invoice__contract__tariff__scheme=scheme, ordered_on__range=days)
    )


def freeze_factor(
    factor: Factor,
    figures: Mapping[str, Any],
    own: MonthFactor | None,
    *,
    by: User | None,
    reason: str = "",
) -> None:
    """Our working is copied where it gives these very figures."""
    publication = Publication(
        organisation_id=factor.organisation_id,
        factor=factor,
        replaces_id=factor.publication_id,
        reason=reason if factor.publication_id else "",
        by=by,
        **figures,
    )
    if own and own.is_complete and figures_of(own) == figures_of(publication):
        publication.steps, publication.days = dump(own.steps), daily_rates(own)
    publication.clean_fields()
    if by:
        sets_price(by)
    publication.save()
    factor.publication, factor.state = publication, FactorState.PUBLISHED
    for name, value in figures_of(publication).items():
        setattr(factor, name, value)
    factor.save()
    values = {"name": factor.currency, "month": factor.month}
    _log(factor.scheme, "factor", publication, publication.caf_percent, values)
    if publication.replaces_id:
        reopen(factor.scheme.orders.filter(publication=publication.replaces_id))
    _outdate_invoices(factor.scheme, Month.of(factor.orders_month))


def _log(
    scheme: Scheme, kind: str, row: Publication | FuelRate, percent: Decimal, values: dict[str, Any]
) -> None:
    code = f"freight.{kind}-{'corrected' if row.replaces_id else 'published'}"
    events.record(scheme, code, by=row.by, percent=trimmed(percent, 2), reason=row.reason, **values)


def store_entered_factor(
    scheme: Scheme, currency: str, month: Month, figures: Mapping[str, Any], by: User, reason: str
) -> tuple[Factor, bool]:
    """Gives the factor, and whether anything was new."""
    if currency == HOME_CURRENCY:
        raise ValidationError({"currency": _("A price in złoty has no currency adjustment.")})
    key: dict[str, Any] = {"organisation_id": scheme.organisation_id, "currency": currency}
    Factor(month=month.first_day, **key).clean_fields(exclude=["scheme", "state"])
    factor, _new = scheme.factors.get_or_create(month=month.first_day, **key)
    if factor.publication:
        stored = figures_of(factor.publication)
        if all(value in (None, stored[name]) for name, value in figures.items()):
            return factor, False
        _require_correction(reason, by)
    preset_terms(scheme, currency)
    freeze_factor(factor, figures, own_factor(factor), by=by, reason=reason)
    return factor, True


def freeze_fuel(
    scheme: Scheme,
    month: date,
    percent: Decimal,
    *,
    by: User | None,
    steps: tuple[Step, ...] = (),
    reason: str = "",
) -> tuple[FuelRate, bool]:
    """Gives the month's standing rate, and whether it is new."""
    earlier = standing_fuel_rates().filter(scheme=scheme, month=month).first()
    if earlier and earlier.percent == percent:
        return earlier, False
    if earlier:
        _require_correction(reason, by)
    rate = FuelRate(
        organisation_id=scheme.organisation_id,
        scheme=scheme,
        month=month,
        percent=percent,
        steps=dump(steps),
        replaces=earlier,
        reason=reason if earlier else "",
        by=by,
    )
    rate.clean_fields()
    priced = taken_in(scheme.orders.exclude(real_price=None), Month.of(month))
    if by:
        (changes_price if by.organisation.asks_for_approval and priced.exists() else sets_price)(by)
    rate.save()
    _log(scheme, "fuel", rate, percent, {"month": month})
    reopen(priced)
    _outdate_invoices(scheme, Month.of(month))
    return rate, True
