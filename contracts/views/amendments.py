from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext as _

from contracts import selectors, services
from contracts.forms.rates import AmendmentForm, ReversalForm
from contracts.models import Amendment, Contract
from contracts.selectors.filters import AmendmentFilters, ItemFilters
from contracts.views.tables import AmendmentTable
from core.access import UserRequest, own_or_404, requires
from core.lists import list_page, search
from core.models import Role
from core.pages import form_page, posted

# Django refuses a form of more than 1,000 fields.
ITEMS_ON_A_FORM = 500


def amendments(request: UserRequest) -> HttpResponseBase:
    return list_page(
        request,
        Amendment.objects.select_related("contract", "reversal"),
        AmendmentTable,
        title=_("Amendments"),
        empty=_("No amendments yet. One appears here when a recalculation is signed."),
        filters=AmendmentFilters,
    )


def amendment(request: UserRequest, amendment_id: int) -> HttpResponse:
    row = own_or_404(Amendment, request.user, amendment_id)
    context = {
        "amendment": row,
        "contract": row.contract,
        "title": _("Amendment %(number)s to contract %(contract)s")
        % {"number": row.number, "contract": row.contract.number},
        "rates": row.rates.select_related("item"),
        "working_url": selectors.working_url(row),
        "said": selectors.said_of([row]).get(row.pk),
        "is_last": selectors.last_amendment(row.contract) == row,
    }
    return render(request, "contracts/amendment.html", context)


def new_amendment(request: UserRequest, contract_id: int) -> HttpResponse:
    request.user.require(services.role_to_type_in_amendment(request.user))
    contract = own_or_404(Contract, request.user, contract_id)
    words = request.GET.get("q", "")[:200]
    items = search(contract.items.all(), ItemFilters.search_fields, words)
    shown = set(items.values_list("pk", flat=True)[:ITEMS_ON_A_FORM])
    rates = selectors.latest_rates(contract)
    form = AmendmentForm(
        user=request.user,
        rates=[rate for rate in rates if rate.item_id in shown],
        currency=contract.currency,
        asked=selectors.settling_of(contract)[1],
        initial={"rates_version": contract.rates_version},
        **posted(request),
    )
    return form_page(
        request,
        form,
        lambda form: services.apply_amendment(
            contract=contract, by=request.user, **form.arguments()
        ),
        title=_("Record an amendment to contract %(number)s") % {"number": contract.number},
        submit=_("Record the amendment"),
        cancel_url=contract.get_absolute_url(),
        template="contracts/new_amendment.html",
        is_partial=len(shown) < len(rates),
        words=words,
    )


@requires(Role.APPROVER)
def reverse_amendment(request: UserRequest, amendment_id: int) -> HttpResponse:
    row = own_or_404(Amendment, request.user, amendment_id)
    return form_page(
        request,
        ReversalForm(user=request.user, **posted(request)),
        lambda form: (
            services.reverse_amendment(
                amendment=row, by=request.user, **form.cleaned_data
            ).amendment
        ),
        title=_("Reverse amendment %(number)s") % {"number": row.number},
        lead=_(
            "Its rates will count as never having applied, and orders go back to the earlier "
            "ones. The amendment stays on record with your reason."
        ),
        submit=_("Reverse the amendment"),
        done=_("The amendment is reversed."),
        cancel_url=row.get_absolute_url(),
    )
