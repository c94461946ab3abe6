from django.http import HttpResponse, HttpResponseBase
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from contracts import selectors, services
from contracts.forms.acceptances import AcceptanceForm
from contracts.models import Acceptance, Contract
from contracts.selectors.filters import AcceptanceFilters
from contracts.views.deleting import confirm_deletion
from contracts.views.tables import AcceptanceTable
from core.access import UserRequest, own_or_404, requires
from core.lists import Action, list_page
from core.models import Role
from core.pages import form_page, posted


def acceptances(request: UserRequest, contract_id: int) -> HttpResponseBase:
    contract = own_or_404(Contract, request.user, contract_id)
    upload = reverse("imports:new", args=["acceptances"], query={"target": contract.pk})
    return list_page(
        request,
        selectors.priced_acceptances(contract.acceptances.prefetch_related("item")),
        AcceptanceTable,
        title=_("Acceptances under contract %(number)s") % {"number": contract.number},
        empty=_("Nothing is accepted yet. Record each act, or import them from a file."),
        filters=AcceptanceFilters,
        actions=[
            Action(
                _("Record an acceptance"), reverse("contracts:new_acceptance", args=[contract.pk])
            ),
            Action(_("Import acceptances"), upload),
            Action(_("Back to the contract"), contract.get_absolute_url(), Role.VIEWER),
        ],
    )


@requires(Role.OFFICER)
def new_acceptance(request: UserRequest, contract_id: int) -> HttpResponse:
    contract = own_or_404(Contract, request.user, contract_id)

    def save(form: AcceptanceForm) -> object:
        row = services.record_acceptance(contract=contract, by=request.user, **form.cleaned_data)
        if "another" not in request.POST:
            return contract
        same_act = {"after": row.pk} if row.item else None
        return reverse("contracts:new_acceptance", args=[contract.pk], query=same_act)

    initial = _last_act(contract, request.GET.get("after")) or {"accepted_on": timezone.localdate()}
    return form_page(
        request,
        AcceptanceForm(user=request.user, contract=contract, initial=initial, **posted(request)),
        save,
        title=_("Record an acceptance under contract %(number)s") % {"number": contract.number},
        lead=_("What is accepted keeps its price. A recalculation moves only the rest."),
        template="contracts/add.html",
        cancel_url=contract.get_absolute_url(),
    )


def _last_act(contract: Contract, after: str | None) -> dict[str, object] | None:
    """The next line is most likely of the same act as the one just saved."""
    last = contract.acceptances.order_by("pk").last()
    if last is None or str(last.pk) != after:
        return None
    return {"accepted_on": last.accepted_on, "reference": last.reference}


@requires(Role.OFFICER)
def delete_acceptance(request: UserRequest, acceptance_id: int) -> HttpResponse:
    row = own_or_404(Acceptance, request.user, acceptance_id)
    page = row.get_absolute_url()
    return confirm_deletion(
        request,
        row,
        lambda: services.delete_acceptance(acceptance=row, by=request.user),
        back=page,
        then=page,
    )
