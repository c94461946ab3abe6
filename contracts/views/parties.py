from django.db.models import Q
from django.http import HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from contracts import services
from contracts.forms.contracts import PartyForm
from contracts.models import Contract, Party
from contracts.selectors.filters import PartyFilters
from contracts.views.deleting import confirm_deletion
from contracts.views.tables import PartyTable
from core.access import UserRequest, own_or_404, requires, scoped
from core.lists import Action, list_page, search
from core.models import Role
from core.pages import form_page, posted

CONTRACTS_SHOWN = 20
SUGGESTIONS = 20


def parties(request: UserRequest) -> HttpResponseBase:
    return list_page(
        request,
        Party.objects.all(),
        PartyTable,
        title=_("Parties"),
        empty=_("No parties yet. Add one here, or just type its name when you enter a contract."),
        filters=PartyFilters,
        actions=[
            Action(_("Add a party"), reverse("contracts:new_party")),
            Action(_("Import"), reverse("imports:new", args=["parties"])),
        ],
    )


def suggestions(request: UserRequest) -> JsonResponse:
    rows = scoped(Party.objects.all(), request.user)
    found = search(rows, ["name", "company_code"], request.GET.get("q", "")[:200])[:SUGGESTIONS]
    labels = [party.label for party in found]
    return JsonResponse(
        {
            "parties": [
                party.label if labels.count(party.label) == 1 else f"{party.name} #{party.pk}"
                for party in found
            ]
        }
    )


def party(request: UserRequest, party_id: int) -> HttpResponse:
    row = own_or_404(Party, request.user, party_id)
    contracts = Contract.objects.filter(Q(buyer=row) | Q(seller=row))
    context = {
        "party": row,
        "title": row.name,
        "contracts": contracts.order_by("-pk")[:CONTRACTS_SHOWN],
        "contract_count": contracts.count(),
    }
    return render(request, "contracts/party.html", context)


@requires(Role.OFFICER)
def new_party(request: UserRequest) -> HttpResponse:
    return form_page(
        request,
        PartyForm(user=request.user, **posted(request)),
        lambda form: services.create_party(by=request.user, **form.cleaned_data),
        title=_("Add a party"),
        cancel_url=reverse("contracts:parties"),
    )


@requires(Role.OFFICER)
def edit_party(request: UserRequest, party_id: int) -> HttpResponse:
    row = own_or_404(Party, request.user, party_id)
    return form_page(
        request,
        PartyForm(user=request.user, instance=row, **posted(request)),
        lambda form: services.change_party(party=row, by=request.user, **form.cleaned_data),
        title=_("Edit %(name)s") % {"name": row},
        cancel_url=row.get_absolute_url(),
    )


@requires(Role.OFFICER)
def delete_party(request: UserRequest, party_id: int) -> HttpResponse:
    row = own_or_404(Party, request.user, party_id)
    return confirm_deletion(
        request,
        row,
        lambda: services.delete_party(party=row, by=request.user),
        back=row.get_absolute_url(),
        then="contracts:parties",
    )
