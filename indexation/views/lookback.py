import django_tables2 as tables
from django.http import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract
from core.access import UserRequest, own_or_404
from core.documents.spreadsheets import EXPORT_FORMATS, export
from core.lists import DayColumn, MoneyColumn, NumberColumn, Table, list_page
from indexation.models import Outcome, Verdict
from indexation.selectors import clause_of
from indexation.selectors.lookback import PastMonth, look_back
from indexation.selectors.portfolio import ClaimFilter, claimable, claims_by_side


class ClaimTable(Table):
    contract = tables.Column(_("Contract"), linkify=True, order_by="contract__number")
    party = tables.Column(_("Other party"), accessor="contract__other_party__name", orderable=False)
    move_percent = NumberColumn(places=2, percent=True)
    favours = tables.Column()
    yearly_amount = MoneyColumn(currency="contract__currency")
    currency = tables.Column(_("Currency"), accessor="contract__currency", visible=False)
    basis = tables.Column(orderable=False)
    checked_on = DayColumn(orderable=False)
    history = tables.Column(
        _("History"),
        empty_values=(),
        linkify=("indexation:look-back", [tables.A("contract_id")]),
        orderable=False,
        exclude_from_export=True,
    )

    class Meta:
        model = Verdict
        fields = ["contract"]

    def value_contract(self, value: Contract) -> str:
        return value.number

    def render_history(self) -> str:
        return str(_("Look back"))


def portfolio(request: UserRequest) -> HttpResponseBase:
    today = timezone.localdate()
    return list_page(
        request,
        claimable(today).prefetch_related("contract__buyer", "contract__seller"),
        ClaimTable,
        filters=ClaimFilter,
        title=_("What can be claimed"),
        empty=_(
            "No contract may be recalculated today. Contracts appear here once they have a price "
            "clause and meet its conditions."
        ),
        template="indexation/lookback/portfolio.html",
        claims=claims_by_side(request.user, today),
    )


def _exported(months: list[PastMonth]) -> list[list[object]]:
    header = (_("Month"), _("Verdict"), _("Day"), _("Change, %"), _("Orders"), _("Difference"))
    rows: list[list[object]] = [[*map(str, header), str(_("Change applied"))]]
    return rows + [
        [
            str(row.month),
            str(row.outcome.label),
            row.on,
            row.measured_percent,
            row.orders,
            row.difference,
            row.applied_percent,
        ]
        for row in months
    ]


def contract(request: UserRequest, contract_id: int) -> HttpResponseBase:
    found = own_or_404(Contract, request.user, contract_id)
    clause = clause_of(found)
    months = look_back(clause, timezone.localdate()) if clause else []
    title = _("Look back: %(number)s") % {"number": found.number}
    if (kind := request.GET.get("export", "")) in EXPORT_FORMATS:
        return export(_exported(months), name=title, kind=kind)
    qualified = [row for row in months if row.outcome == Outcome.ELIGIBLE]
    context = {
        "title": title,
        "contract": found,
        "clause": clause,
        "months": months[::-1],
        "qualified": qualified,
        "on_payments": clause and not clause.rule.takes_requests(clause.terms),
        "unknown": sum(row.outcome == Outcome.FIGURE_MISSING for row in months),
    }
    return render(request, "indexation/lookback/contract.html", context)
