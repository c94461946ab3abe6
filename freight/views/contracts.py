"""Freight contracts and their rate cards."""

from typing import Any

from django import forms
from django.http import HttpResponse, HttpResponseBase
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from contracts.models import Contract
from contracts.views.deleting import confirm_deletion
from core.access import UserRequest, own_or_404, requires, scoped
from core.lists import Action, list_page
from core.models import Role
from core.pages import form_page, posted
from freight import services
from freight.forms.orders import CardLineForm
from freight.forms.schemes import TariffForm
from freight.models import CardLine, Scheme, Tariff
from freight.selectors.cards import card_lines, with_rate_today
from freight.selectors.filters import CardLineFilters, TariffFilters
from freight.views.tables import CardLineTable, EditableCardLineTable, TariffTable


def tariffs(request: UserRequest) -> HttpResponseBase:
    return list_page(
        request,
        Tariff.objects.prefetch_related("contract__buyer", "contract__seller", "scheme"),
        TariffTable,
        title=_("Freight contracts"),
        empty=_("Add a contract, and choose “Make it a freight contract” on its page."),
        filters=TariffFilters,
        actions=[Action(_("Add a contract"), reverse("contracts:new"))],
    )


@requires(Role.OFFICER)
def set_tariff(request: UserRequest, contract_id: int) -> HttpResponse:
    contract = own_or_404(Contract, request.user, contract_id)
    tariff = Tariff.objects.filter(contract=contract).first()
    initial = {"scheme": tariff and tariff.scheme_id}
    return form_page(
        request,
        TariffForm(user=request.user, initial=initial, **posted(request)),
        lambda form: services.set_tariff(contract=contract, by=request.user, **form.cleaned_data),
        title=_("Freight scheme of contract %(number)s") % {"number": contract.number},
        template="freight/tariff_form.html",
        cancel_url=contract.get_absolute_url(),
        has_schemes=scoped(Scheme.objects.all(), request.user).exists(),
        delete_url=tariff and reverse("freight:remove_tariff", args=[tariff.pk]),
    )


@requires(Role.OFFICER)
def remove_tariff(request: UserRequest, tariff_id: int) -> HttpResponse:
    tariff = own_or_404(Tariff, request.user, tariff_id)

    def save(form: forms.Form) -> Contract:
        services.remove_tariff(tariff=tariff, by=request.user)
        return tariff.contract

    return form_page(
        request,
        forms.Form(**posted(request)),
        save,
        title=_("Take contract %(number)s out of its scheme?") % {"number": tariff.contract.number},
        submit=_("Take it out"),
        cancel_url=tariff.get_absolute_url(),
    )


def _card_url(contract: Contract) -> str:
    return reverse("freight:card", args=[contract.pk])


def card(request: UserRequest, contract_id: int) -> HttpResponseBase:
    contract = own_or_404(Contract, request.user, contract_id)
    upload = reverse("imports:new", args=["freight-card"], query={"target": contract.pk})
    writing = [
        Action(_("Import"), upload),
        Action(_("Add a line"), reverse("freight:new_card_line", args=[contract.pk])),
    ]
    lines = card_lines().filter(contract=contract).prefetch_related("contract")
    return list_page(
        request,
        with_rate_today(lines, timezone.localdate()),
        EditableCardLineTable if request.user.is_officer else CardLineTable,
        title=_("Rate card of contract %(number)s") % {"number": contract.number},
        empty=_("Import the rate card from a spreadsheet, or give each order its base price."),
        filters=CardLineFilters,
        actions=[
            *(writing if hasattr(contract, "tariff") else []),
            Action(_("Back to the contract"), contract.get_absolute_url(), Role.VIEWER),
        ],
    )


def _line_page(
    request: UserRequest, contract: Contract, form: CardLineForm, **context: Any
) -> HttpResponse:
    def save(form: CardLineForm) -> str:
        services.set_card_line(contract=contract, by=request.user, **form.cleaned_data)
        return request.path if "another" in request.POST else _card_url(contract)

    return form_page(
        request,
        form,
        save,
        title=_("Rate card line"),
        lead=_(
            "A lane's lines that apply from a later day replace all its earlier ones from that "
            "day. Stored orders keep their base prices."
        ),
        cancel_url=_card_url(contract),
        **context,
    )


@requires(Role.OFFICER)
def new_card_line(request: UserRequest, contract_id: int) -> HttpResponse:
    contract = own_or_404(Contract, request.user, contract_id)
    last = contract.card_lines.order_by("pk").values("origin", "destination", "basis", "starts_on")
    initial = dict(last.last() or {"starts_on": contract.concluded_on})
    form = CardLineForm(user=request.user, initial=initial, **posted(request))
    return _line_page(request, contract, form, template="contracts/add.html")


@requires(Role.OFFICER)
def edit_card_line(request: UserRequest, cardline_id: int) -> HttpResponse:
    line = own_or_404(card_lines(), request.user, cardline_id)
    form = CardLineForm(user=request.user, initial=vars(line), **posted(request))
    for name in ("origin", "destination", "basis", "from_quantity", "starts_on"):
        form.fields[name].disabled = True
    delete_url = reverse("freight:delete_card_line", args=[line.pk])
    return _line_page(
        request, line.contract, form, template="contracts/edit.html", delete_url=delete_url
    )


@requires(Role.OFFICER)
def delete_card_line(request: UserRequest, cardline_id: int) -> HttpResponse:
    line = own_or_404(CardLine, request.user, cardline_id)
    back = _card_url(line.contract)
    return confirm_deletion(
        request,
        line,
        lambda: services.delete_card_line(line=line, by=request.user),
        back=back,
        then=back,
    )
