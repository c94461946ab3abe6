"""The searches and filters that the lists and the API share."""

import django_filters
from django.db.models import F, QuerySet
from django.utils.translation import gettext_lazy as _

from contracts.selectors.filters import IdFilter
from core.lists import DayFilter, SearchFilterSet
from core.models import User
from indexation.models import (
    OPEN,
    AdjustmentStatement,
    Certificate,
    CertificateStatus,
    Clause,
    Outcome,
    Recalculation,
    StatementKind,
    Status,
    Verdict,
)
from indexation.models.clause import kind_choices

_CONTRACT = ["contract__number", "contract__title"]


class ClauseFilters(SearchFilterSet):
    search_fields = _CONTRACT

    contract = IdFilter()

    class Meta:
        model = Clause
        fields = ["kind"]


class VerdictFilters(SearchFilterSet):
    search_fields = [*_CONTRACT, "contract__buyer__name", "contract__seller__name"]

    outcome = django_filters.ChoiceFilter(label=_("Verdict"), choices=Outcome.choices)
    kind = django_filters.ChoiceFilter(
        "clause__kind", label=_("Kind of clause"), choices=kind_choices
    )
    review_until = DayFilter("next_review_on", "lte", label=_("Scheduled review by"))
    responsible = django_filters.ModelChoiceFilter(
        "contract__responsible", label=_("Responsible officer"), queryset=User.objects.all()
    )

    class Meta:
        model = Verdict
        fields: list[str] = []


class RequestFilters(SearchFilterSet):
    search_fields = [*_CONTRACT, "note"]

    status = django_filters.ChoiceFilter(
        label=_("Status"), method="_status", choices=[("open", _("Still open")), *Status.choices]
    )
    side = django_filters.ChoiceFilter(
        label=_("Requested by"),
        method="_side",
        choices=[("us", _("Our side")), ("them", _("The other side"))],
    )
    requested_from = DayFilter("requested_on", "gte", label=_("Dated from"))
    requested_until = DayFilter("requested_on", "lte", label=_("Dated until"))
    contract = IdFilter()

    class Meta:
        model = Recalculation
        fields: list[str] = []

    def _status(
        self, rows: QuerySet[Recalculation], name: str, status: str
    ) -> QuerySet[Recalculation]:
        return rows.filter(status__in=OPEN if status == "open" else [status])

    def _side(self, rows: QuerySet[Recalculation], name: str, side: str) -> QuerySet[Recalculation]:
        choose = rows.filter if side == "us" else rows.exclude
        return choose(initiator=F("contract__our_side"))


class CertificateFilters(SearchFilterSet):
    search_fields = ["number", *_CONTRACT]

    status = django_filters.ChoiceFilter(label=_("Status"), choices=CertificateStatus.choices)
    dated_from = DayFilter("dated_on", "gte", label=_("Dated from"))
    dated_until = DayFilter("dated_on", "lte", label=_("Dated until"))
    contract = IdFilter()

    class Meta:
        model = Certificate
        fields: list[str] = []


class StatementFilters(SearchFilterSet):
    search_fields = ["certificate__number", *_CONTRACT]

    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=StatementKind.choices)
    issued_from = DayFilter("issued_on", "gte", label=_("Dated from"))
    issued_until = DayFilter("issued_on", "lte", label=_("Dated until"))
    contract = IdFilter()

    class Meta:
        model = AdjustmentStatement
        fields: list[str] = []
