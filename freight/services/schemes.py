from collections.abc import Mapping
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from contracts.services import rows
from core import events
from core.alerts import raising
from core.dates import Month
from core.models import Role, User
from core.steps import as_json
from freight.models import CurrencyTerms, Scheme
from freight.rules.factor import STATED_BASE_RATES
from freight.services import watch
from freight.services.freezing import preset_terms
from freight.services.locks import lock_scheme
from freight.services.pricing import reopen
from freight.services.upkeep import follow_up
from freight.services.working_out import work_out_fuel

PUBLISHING_FIELDS = ("publishes_automatically", "is_public")
FIELDS = ("name", "first_month", "rate", "averaging", "never_negative", *PUBLISHING_FIELDS)
FUEL_FIELDS = (
    *("fuel_method", "fuel_from_month", "diesel", "fuel_lag_months", "fuel_base_price"),
    *("fuel_step", "fuel_percent", "fuel_bands", "fuel_never_negative"),
)
TERMS_FIELDS = ("currency", "from_month", "base_rate", "cost_share_percent", "series")


def _open(scheme: Scheme, by: User, fields: Mapping[str, Any]) -> Scheme:
    rows.authorise(by, scheme, *fields.values())
    scheme = lock_scheme(scheme.pk)
    by.require(scheme.editing_role)
    if any(
        fields.get(name, getattr(scheme, name)) != getattr(scheme, name)
        for name in PUBLISHING_FIELDS
    ):
        by.require(Role.APPROVER)
    return scheme


@transaction.atomic
def create_scheme(*, by: User, **fields: Any) -> Scheme:
    """It starts with the procedure's own terms for the euro and the pound."""
    publishes = any(fields.get(name) for name in PUBLISHING_FIELDS)
    rows.authorise(by, *fields.values(), role=Role.APPROVER if publishes else Role.OFFICER)
    scheme = rows.saved(Scheme(organisation_id=by.organisation_id, **fields))
    for currency in STATED_BASE_RATES:
        preset_terms(scheme, currency)
    events.record(scheme, "core.added", by=by, name=scheme.name)
    follow_up(scheme)
    return scheme


@transaction.atomic
def change_scheme(*, scheme: Scheme, by: User, **fields: Any) -> Scheme:
    scheme = _open(scheme, by, fields)
    events.record_change(scheme, scheme, rows.update(scheme, fields), by=by)
    follow_up(scheme)
    return scheme


@transaction.atomic
def delete_scheme(*, scheme: Scheme, by: User) -> None:
    """Contracts and published percentages keep a scheme from being deleted."""
    scheme = _open(scheme, by, {})
    events.record(scheme, "core.deleted", by=by, name=scheme.name)
    raising.close(scheme, kinds=watch.KINDS)
    rows.delete(scheme)


@transaction.atomic
def set_terms(
    *, scheme: Scheme, currency: str, from_month: date, by: User, **fields: Any
) -> CurrencyTerms:
    """Published factors stay as they are."""
    scheme = _open(scheme, by, fields)
    key = {"scheme": scheme, "currency": currency, "from_month": Month.of(from_month).first_day}
    if terms := CurrencyTerms.objects.filter(**key).first():
        events.record_change(scheme, terms, rows.update(terms, fields), by=by)
    else:
        terms = rows.saved(CurrencyTerms(organisation_id=scheme.organisation_id, **key, **fields))
        events.record(scheme, "core.added", by=by, name=str(terms))
    follow_up(scheme)
    return terms


@transaction.atomic
def delete_terms(*, terms: CurrencyTerms, by: User) -> None:
    scheme = _open(terms.scheme, by, {})
    is_last = not scheme.terms.filter(currency=terms.currency).exclude(pk=terms.pk).exists()
    if is_last and scheme.tariffs.filter(contract__currency=terms.currency).exists():
        raise ValidationError(_("A contract in this currency follows the scheme."))
    events.record(scheme, "core.deleted", by=by, name=str(terms))
    terms.delete()
    follow_up(scheme)


@transaction.atomic
def set_fuel_terms(
    *, scheme: Scheme, by: User, again_from_month: date | None = None, **fields: Any
) -> Scheme:
    """A month that has its percentage keeps it, unless an approver has it worked out again."""
    rows.authorise(by, scheme, *fields.values())
    scheme = lock_scheme(scheme.pk)
    if "fuel_bands" in fields:
        fields["fuel_bands"] = as_json(sorted(fields["fuel_bands"]))
    events.record_change(scheme, scheme, rows.update(scheme, fields), by=by)
    if again_from_month:
        by.require(Role.APPROVER)
        work_out_fuel(scheme, timezone.localdate(), again_from=again_from_month, by=by)
    if scheme.has_fuel:
        since = scheme.orders.filter(ordered_on__gte=scheme.fuel_from_month)
        reopen(since.filter(fuel_rate=None, real_price__isnull=False))
    follow_up(scheme)
    return scheme
