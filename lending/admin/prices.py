"""The bank's own exchange rates and price list."""

from datetime import date
from decimal import Decimal

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.access import user_of
from core.forms import DayField
from core.models import Role, User
from core.pages import posted
from core.term_fields.forms import CurrencyField
from lending import services
from lending.admin.base import page
from lending.admin.simple_forms import form_page
from lending.forms.base import GuidedForm
from lending.forms.fields import ExchangeRateField, MoneyField
from lending.selectors.prices import own_series
from series.selectors import last_figure

_OVERVIEW = "admin:lending_prices"


class ExchangeRateForm(GuidedForm):
    on = DayField(label=gettext_lazy("Date"), initial=timezone.localdate)
    currency = CurrencyField(label=gettext_lazy("Currency"))
    rate = ExchangeRateField(
        label=gettext_lazy("Selling rate, euros per unit"), min_value=Decimal("0.00000001")
    )


class AmendmentFeeForm(GuidedForm):
    on = DayField(label=gettext_lazy("In force from"), initial=timezone.localdate)
    fee = MoneyField(label=gettext_lazy("Amendment fee, EUR"), min_value=Decimal("0.01"))


def overview(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    return page(
        request,
        "lending/prices.html",
        _("Exchange rates and price list"),
        rows=[(series, last_figure(series)) for series in own_series(user.organisation_id)],
    )


def exchange_rate(request: HttpRequest) -> HttpResponse:
    def save(*, on: date, currency: str, rate: Decimal, by: User) -> str:
        services.set_bank_rates(currency=currency, rates={on: rate}, by=by)
        return _OVERVIEW

    user_of(request).require(Role.OFFICER)
    form = ExchangeRateForm(user=user_of(request), **posted(request))
    return form_page(request, form, save, _("Enter an exchange rate"))


def amendment_fee(request: HttpRequest) -> HttpResponse:
    def save(*, on: date, fee: Decimal, by: User) -> str:
        services.set_amendment_fee(on=on, fee=fee, by=by)
        return _OVERVIEW

    user_of(request).require(Role.OFFICER)
    form = AmendmentFeeForm(user=user_of(request), **posted(request))
    return form_page(request, form, save, _("Set the amendment fee"))
