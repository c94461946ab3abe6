"""Keeping the bank's own exchange rates and price list. Each series is made on first use."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from core.models import User
from lending.ledger.market import bank_rate_code
from lending.rules.terms import EURO
from lending.selectors.prices import AMENDMENT_FEE_CODE
from series.models import Frequency, Kind, Series
from series.selectors import find_series
from series.services import Observation, create_series, store_figures


def _store(by: User, code: str, values: Mapping[date, Decimal], **fields: str) -> Series:
    series = find_series(code, by.organisation_id) or create_series(
        by=by, code=code, frequency=Frequency.DAILY, **fields
    )
    store_figures(series=series, observations=[Observation(*one) for one in values.items()], by=by)
    return series


@transaction.atomic
def set_bank_rates(*, currency: str, rates: Mapping[date, Decimal], by: User) -> Series:
    """Selling rates, in euros per unit."""
    if currency == EURO:
        raise ValidationError({"currency": _("Rates are in euros, so the euro needs none.")})
    name = _("The bank's selling rate for %(currency)s") % {"currency": currency}
    code = bank_rate_code(currency)
    return _store(by, code, rates, name=name, kind=Kind.EXCHANGE_RATE, currency=currency)


@transaction.atomic
def set_amendment_fee(*, on: date, fee: Decimal, by: User) -> Series:
    name = _("Amendment fee")
    return _store(by, AMENDMENT_FEE_CODE, {on: fee}, name=name, kind=Kind.PRICE, unit=EURO)
