from collections.abc import Mapping
from datetime import date
from typing import Any, Unpack

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contracts.services import rows
from contracts.services.approval import (
    changes_price,
    priced_by_two,
    sets_price,
)
from core import events
from core.alerts import raising
from core.codec import dump
from core.dates import Month
from core.models import Role, User
from freight.models import CurrencyTerms, Scheme
from freight.models.arguments import (
    AllSchemeFields,
    CurrencyTermsFields,
    FuelFields,
    SchemeFields,
)
from freight.rules.adjustments import ADJUSTMENTS
from freight.rules.adjustments.fuel import FuelAdjustment
from freight.rules.factor import STATED_BASE_RATES
from freight.services import descriptions, watch
from freight.services.freezing import preset_terms
from freight.services.locks import lock_scheme
from freight.services.pricing import reopen
from freight.services.refreshing import follow_up
from freight.services.working_out import work_out_fuel

PUBLISHING_FIELDS = ("publishes_automatically", "is_public")
_SETTINGS = [name for kind in ADJUSTMENTS if not kind.has_own_form for name in kind.setting_names()]
FIELDS = ("name", "first_month", *_SETTINGS, *PUBLISHING_FIELDS)
FUEL_FIELDS = FuelAdjustment.setting_names()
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


@priced_by_two("freight.create-scheme", gettext_lazy("Add a scheme"), descriptions.new_scheme)
@transaction.atomic
def create_scheme(*, by: User, **fields: Unpack[AllSchemeFields]) -> Scheme:
    """It starts with the procedure's own terms for the euro and the pound."""
    publishes = any(fields.get(name) for name in PUBLISHING_FIELDS)
    rows.authorise(by, *fields.values(), role=Role.APPROVER if publishes else Role.OFFICER)
    scheme = rows.saved(Scheme(organisation_id=by.organisation_id, **fields))
    sets_price(by)
    for currency in STATED_BASE_RATES:
        preset_terms(scheme, currency)
    events.record(scheme, "core.added", by=by, name=scheme.name)
    follow_up(scheme)
    return scheme


@priced_by_two(
    "freight.change-scheme", gettext_lazy("Edit the scheme"), descriptions.changed_scheme
)
@transaction.atomic
def change_scheme(*, scheme: Scheme, by: User, **fields: Unpack[SchemeFields]) -> Scheme:
    scheme = _open(scheme, by, fields)
    changed = rows.update(scheme, fields)
    if set(changed) - {"name", "is_public"}:
        sets_price(by)
    events.record_change(scheme, scheme, changed, by=by)
    follow_up(scheme)
    return scheme


@transaction.atomic
def delete_scheme(*, scheme: Scheme, by: User) -> None:
    """Contracts and published percentages keep a scheme from being deleted."""
    scheme = _open(scheme, by, {})
    events.record(scheme, "core.deleted", by=by, name=scheme.name)
    raising.close(scheme, kinds=watch.KINDS)
    rows.delete(scheme)


@priced_by_two(
    "freight.set-terms", gettext_lazy("Change the terms of a currency"), descriptions.terms
)
@transaction.atomic
def set_terms(
    *,
    scheme: Scheme,
    currency: str,
    from_month: date,
    by: User,
    **fields: Unpack[CurrencyTermsFields],
) -> CurrencyTerms:
    """Published factors stay as they are."""
    scheme = _open(scheme, by, fields)
    key = {"scheme": scheme, "currency": currency, "from_month": Month.of(from_month).first_day}
    if terms := CurrencyTerms.objects.filter(**key).first():
        if changed := rows.update(terms, fields):
            sets_price(by)
        events.record_change(scheme, terms, changed, by=by)
    else:
        sets_price(by)
        terms = rows.saved(CurrencyTerms(organisation_id=scheme.organisation_id, **key, **fields))
        events.record(scheme, "core.added", by=by, name=str(terms))
    follow_up(scheme)
    return terms


@priced_by_two(
    "freight.delete-terms",
    gettext_lazy("Delete the terms of a currency"),
    descriptions.deleted_terms,
)
@transaction.atomic
def delete_terms(*, terms: CurrencyTerms, by: User) -> None:
    scheme = _open(terms.scheme, by, {})
    is_last = not scheme.terms.filter(currency=terms.currency).exclude(pk=terms.pk).exists()
    if is_last and scheme.tariffs.filter(contract__currency=terms.currency).exists():
        raise ValidationError(_("A contract in this currency follows the scheme."))
    sets_price(by)
    events.record(scheme, "core.deleted", by=by, name=str(terms))
    terms.delete()
    follow_up(scheme)


@priced_by_two(
    "freight.set-fuel-terms", gettext_lazy("Change the fuel terms"), descriptions.changed_scheme
)
@transaction.atomic
def set_fuel_terms(
    *, scheme: Scheme, by: User, again_from_month: date | None = None, **fields: Unpack[FuelFields]
) -> Scheme:
    """A month that has its percentage keeps it, unless an approver has it worked out again."""
    rows.authorise(by, scheme, *fields.values())
    scheme = lock_scheme(scheme.pk)
    if "fuel_bands" in fields:
        fields["fuel_bands"] = dump(sorted(fields["fuel_bands"]))
    if (changed := rows.update(scheme, fields)) or again_from_month:
        # Nobody publishes a fuel percentage, so its terms reach the orders by themselves.
        (changes_price if scheme.tariffs.exists() else sets_price)(by)
    events.record_change(scheme, scheme, changed, by=by)
    if again_from_month:
        by.require(Role.APPROVER)
        work_out_fuel(scheme, timezone.localdate(), again_from=again_from_month, by=by)
    if scheme.has_fuel:
        since = scheme.orders.filter(ordered_on__gte=scheme.fuel_from_month)
        reopen(since.filter(fuel_rate=None, real_price__isnull=False))
    follow_up(scheme)
    return scheme


@priced_by_two(
    "freight.revise-scheme", gettext_lazy("Edit the scheme"), descriptions.changed_scheme
)
@transaction.atomic
def revise_scheme(*, scheme: Scheme, by: User, **fields: Unpack[AllSchemeFields]) -> Scheme:
    """Its fuel terms and the others at once. Only a change of the others may need an approver."""
    others: dict[str, Any] = dict(fields)
    fuel = {name: others.pop(name) for name in FUEL_FIELDS if name in others}
    stored = lock_scheme(scheme.pk)
    if any(getattr(stored, name) != value for name, value in others.items()):
        change_scheme(scheme=scheme, by=by, **others)
    return set_fuel_terms(scheme=scheme, by=by, **fuel)
