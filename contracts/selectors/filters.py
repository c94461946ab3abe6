"""The searches and filters that the lists and the API share."""

from typing import Any

import django_filters
from django import forms
from django.core.validators import MaxValueValidator
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field

from contracts.models import Acceptance, Amendment, Contract, Order, Party, RateItem, Side
from core.lists import DayFilter, SearchFilterSet
from core.models import User


@extend_schema_field(int)
class IdFilter(django_filters.NumberFilter):
    """A row's id, which a link gives and nobody types."""

    field_class = forms.IntegerField

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, min_value=0, widget=forms.HiddenInput, **kwargs)

    def get_max_validator(self) -> MaxValueValidator:
        return MaxValueValidator(10**18)


class PartyFilters(SearchFilterSet):
    search_fields = ["name", "company_code", "vat_number"]

    class Meta:
        model = Party
        fields: list[str] = []


class ContractFilters(SearchFilterSet):
    search_fields = ["number", "title", "buyer__name", "seller__name"]

    state = django_filters.ChoiceFilter(
        label=_("State"),
        method="_state",
        choices=[("live", _("In force")), ("future", _("Not yet in force")), ("ended", _("Ended"))],
    )
    our_side = django_filters.ChoiceFilter(label=_("Our side"), choices=Side.choices)
    responsible = django_filters.ModelChoiceFilter(
        label=_("Responsible officer"), queryset=User.objects.all()
    )

    class Meta:
        model = Contract
        fields: list[str] = []

    def _state(self, rows: QuerySet[Contract], name: str, state: str) -> QuerySet[Contract]:
        today = timezone.localdate()
        future, ended = Q(in_force_on__gt=today), Q(ends_on__lt=today)
        return rows.filter({"future": future, "ended": ended, "live": ~future & ~ended}[state])


class ItemFilters(SearchFilterSet):
    search_fields = ["code", "name", "table__name"]

    class Meta:
        model = RateItem
        fields: list[str] = []


class AmendmentFilters(SearchFilterSet):
    search_fields = ["contract__number", "note"]

    signed_from = DayFilter("signed_on", "gte", label=_("Signed from"))
    signed_until = DayFilter("signed_on", "lte", label=_("Signed until"))

    class Meta:
        model = Amendment
        fields: list[str] = []


class OrderFilters(SearchFilterSet):
    search_fields = ["reference", "contract__number", "item__code", "item__name"]

    ordered_from = DayFilter("ordered_on", "gte", label=_("Ordered from"))
    ordered_until = DayFilter("ordered_on", "lte", label=_("Ordered until"))
    delivery = django_filters.ChoiceFilter(
        label=_("Delivery"),
        method="_delivery",
        choices=[("delivered", _("Delivered")), ("waiting", _("Not yet delivered"))],
    )

    class Meta:
        model = Order
        fields: list[str] = []

    def _delivery(self, rows: QuerySet[Order], name: str, state: str) -> QuerySet[Order]:
        return rows.filter(delivered_on__isnull=state == "waiting")


class AcceptanceFilters(SearchFilterSet):
    search_fields = ["reference", "contract__number", "item__code", "item__name"]

    accepted_from = DayFilter("accepted_on", "gte", label=_("Accepted from"))
    accepted_until = DayFilter("accepted_on", "lte", label=_("Accepted until"))

    class Meta:
        model = Acceptance
        fields: list[str] = []
