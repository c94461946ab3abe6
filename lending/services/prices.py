"""Keeping the bank's own exchange rates and price list. Each series is made on first use."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.approvals.descriptions import Change, Description
from core.approvals.guard import second_person
from core.models import Organisation, User
from lending.ledger.market import bank_rate_code
from lending.rules.terms import EURO
from lending.selectors.prices import AMENDMENT_FEE_CODE
from series.models import Frequency, Kind, Series
from series.selectors import daily_values, find_series
from series.services import Observation, create_series, store_figures


def _store(
    by: User,
    code: str,
    values: Mapping[date, Decimal],
    *,
    name: str,
    kind: Kind,
    currency: str = "",
    unit: str = "",
) -> Series:
    # Two first uses at once would both make the series.
    Organisation.objects.select_for_update(no_key=True).get(pk=by.organisation_id)
    series = find_series(code, by.organisation_id) or create_series(
        by=by,
        code=code,
        frequency=Frequency.DAILY,
        name=name,
        kind=kind,
        currency=currency,
        unit=unit,
    )
    store_figures(series=series, observations=[Observation(*one) for one in values.items()], by=by)
    return series


def _described(by: User, code: str, values: Mapping[date, Decimal], unit: str) -> Description:
    """Each value beside the one that stands for its day."""
    series = find_series(code, by.organisation_id)
    stored = daily_values(series, min(values, default=None)) if series else {}
    changes = [Change(on, stored.get(on), value, unit) for on, value in values.items()]
    return Description(series, changes, name=code)


def _rates(*, currency: str, rates: Mapping[date, Decimal], by: User) -> Description:
    return _described(by, bank_rate_code(currency), rates, "")


def _fee(*, on: date, fee: Decimal, by: User) -> Description:
    return _described(by, AMENDMENT_FEE_CODE, {on: fee}, EURO)


@second_person("lending.set-bank-rates", gettext_lazy("Enter an exchange rate"), describe=_rates)
@transaction.atomic
def set_bank_rates(*, currency: str, rates: Mapping[date, Decimal], by: User) -> Series:
    """Selling rates, in euros per unit."""
    if currency == EURO:
        raise ValidationError({"currency": _("Rates are in euros, so the euro needs none.")})
    name = _("The bank's selling rate for %(currency)s") % {"currency": currency}
    code = bank_rate_code(currency)
    return _store(by, code, rates, name=name, kind=Kind.EXCHANGE_RATE, currency=currency)


@second_person("lending.set-amendment-fee", gettext_lazy("Set the amendment fee"), describe=_fee)
@transaction.atomic
def set_amendment_fee(*, on: date, fee: Decimal, by: User) -> Series:
    name = _("Amendment fee")
    return _store(by, AMENDMENT_FEE_CODE, {on: fee}, name=name, kind=Kind.PRICE, unit=EURO)
