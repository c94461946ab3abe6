"""Entering a request and reading its result."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from contracts.models import Contract, Side
from contracts.selectors import last_amendment
from core.access import UserRequest, own_or_404, requires
from core.models import Role
from core.pages import form_page, posted
from core.sentences import sentence
from indexation import services
from indexation.documents import parts
from indexation.forms.requests import RequestForm
from indexation.models import Recalculation
from indexation.selectors import clause_of, next_step, out_of_date
from indexation.services.requests import BY_CERTIFICATE, stored_claims
from indexation.views.answer import answer_context, series_context

LINES_A_PAGE = 100


def recalculation(request: UserRequest, recalculation_id: int) -> HttpResponse:
    rows = Recalculation.objects.select_related(
        *("contract__buyer", "contract__seller", "organisation", "series"),
        *("amendment__reversal", "prepared_by", "approved_by"),
    )
    row = own_or_404(rows, request.user, recalculation_id)
    stale = out_of_date(row)
    read, codes = parts.series_read(row), row.rule.other_series(row.calculation.terms)
    names = {code: str(one) for code, one in read.items() if code in codes}
    context = answer_context(row.calculation, names) | {
        "title": _("Request %(number)s under contract %(contract)s")
        % {"number": row.number, "contract": row.contract.number},
        "recalculation": row,
        "contract": row.contract,
        "series": row.series,
        **series_context(row.result, read),
        "stale": stale,
        "formula": parts.formula(row),
        "next_step": next_step(row, stale),
        "may_approve": request.user.is_approver
        and row.prepared_by_id is not None
        and not row.is_author(request.user),
        "may_reverse": request.user.is_approver
        and row.amendment is not None
        and row.amendment == last_amendment(row.contract),
        "claims": row.lines.exclude(claimed_rate=None).exists(),
        "first_rates": row.calculation.facts.rates != row.calculation.facts.rates_in_force,
        "lines": Paginator(row.lines.all(), LINES_A_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "indexation/request.html", context)


@requires(Role.OFFICER)
def new_request(request: UserRequest, contract_id: int) -> HttpResponse:
    contract = own_or_404(Contract, request.user, contract_id)
    if (clause := clause_of(contract)) is None:
        messages.error(request, _("This contract has no price clause. Add one first."))
        return redirect("indexation:clause", contract.pk)
    if not clause.rule.takes_requests(clause.terms):
        messages.error(request, sentence(BY_CERTIFICATE))
        return redirect(contract)
    received = "received" in request.GET
    other_side = Side.SELLER if contract.our_side == Side.BUYER else Side.BUYER
    initial = {"requested_on": request.GET.get("on") or timezone.localdate()}
    if received:
        title = _("Enter a received request")
        lead = _("%(party)s has asked to recalculate contract %(number)s.")
    else:
        title = _("Prepare a request")
        lead = _(
            "We ask %(party)s to recalculate contract %(number)s. It stays a draft until sent."
        )
    return form_page(
        request,
        RequestForm(clause=clause, received=received, initial=initial, **posted(request)),
        lambda form: services.create_request(
            contract=contract,
            initiator=other_side if received else contract.our_side,
            by=request.user,
            **form.arguments(),
        ),
        title=title,
        lead=lead % {"party": contract.other_party, "number": contract.number},
        submit=_("Work it out"),
        cancel_url=contract.get_absolute_url(),
    )


@requires(Role.OFFICER)
def edit_request(request: UserRequest, recalculation_id: int) -> HttpResponse:
    row = own_or_404(Recalculation, request.user, recalculation_id)
    if not row.is_open or (clause := clause_of(row.contract_id)) is None:
        messages.error(request, _("This request is closed. Enter a new one."))
        return redirect(row)
    form = RequestForm(
        clause=clause,
        received=not row.is_ours,
        claims=dict(stored_claims(row)),
        initial=vars(row),
        **posted(request),
    )
    return form_page(
        request,
        form,
        lambda form: services.change_request(request=row, by=request.user, **form.arguments()),
        title=_("Change request %(number)s") % {"number": row.number},
        submit=_("Work it out"),
        cancel_url=row.get_absolute_url(),
    )
