"""The searches and filters that the lists and the API share."""

from datetime import date
from typing import Any

import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field

from contracts.selectors.filters import IdFilter
from core.dates import Month
from core.forms import MonthField
from core.lists import SearchFilterSet
from freight.models import FactorState, OrderState, Scheme, TransportOrder, Verdict
from freight.models.invoice import DIFFERING
from freight.selectors.statements import taken_in


@extend_schema_field({"type": "string", "pattern": r"^\d{4}-\d{2}$"})
class MonthFilter(django_filters.Filter):
    field_class = MonthField


class SchemeFilters(SearchFilterSet):
    search_fields = ["name"]


class OfSchemeFilters(SearchFilterSet):
    scheme = IdFilter(label=_("Freight scheme"))


class FuelRateFilters(OfSchemeFilters):
    month = MonthFilter(label=_("Month of the orders"))


class FactorFilters(SearchFilterSet):
    scheme = django_filters.ModelChoiceFilter(
        label=_("Freight scheme"), queryset=Scheme.objects.all()
    )
    currency = django_filters.CharFilter(label=_("Currency"), lookup_expr="iexact", max_length=3)
    month = MonthFilter(label=_("Month of the rates"))
    state = django_filters.ChoiceFilter(label=_("State"), choices=FactorState.choices)


class TariffFilters(OfSchemeFilters):
    search_fields = ["contract__number", "contract__buyer__name", "contract__seller__name"]

    contract = IdFilter(label=_("Contract"))


class CardLineFilters(SearchFilterSet):
    search_fields = ["origin", "destination"]

    contract = IdFilter(label=_("Contract"))


class OrderFilters(OfSchemeFilters):
    search_fields = ["reference", "origin", "destination"]

    contract = IdFilter(label=_("Contract"))
    month = MonthFilter(label=_("Month of the orders"), method="_month")
    state = django_filters.ChoiceFilter(
        label=_("State"),
        method="_state",
        choices=[(OrderState.PRICED.value, OrderState.PRICED.label), ("waiting", _("Waiting"))],
    )

    def _month(self, rows: QuerySet[TransportOrder], name: str, day: date) -> QuerySet[Any]:
        return taken_in(rows, Month.of(day))

    def _state(self, rows: QuerySet[TransportOrder], name: str, state: str) -> QuerySet[Any]:
        return rows.filter(real_price__isnull=state == "waiting")


class InvoiceFilters(SearchFilterSet):
    search_fields = ["number", "contract__number"]

    contract = IdFilter(label=_("Contract"))


class InvoiceLineFilters(SearchFilterSet):
    search_fields = ["reference"]

    invoice = IdFilter(label=_("Invoice check"))
    verdict = django_filters.ChoiceFilter(
        label=_("Finding"),
        method="_verdict",
        choices=[("differs", _("Any difference")), *Verdict.choices],
    )

    def _verdict(self, rows: QuerySet[Any], name: str, verdict: str) -> QuerySet[Any]:
        return rows.filter(verdict__in=DIFFERING if verdict == "differs" else [verdict])
