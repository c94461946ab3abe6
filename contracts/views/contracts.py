from datetime import date
from decimal import Decimal

from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from contracts import selectors, services
from contracts.forms.contracts import AttachmentForm, ContractForm
from contracts.models import Attachment, Contract
from contracts.selectors.domains import DOMAINS, PANELS, is_paid_by_certificate
from contracts.selectors.filters import ContractFilters
from contracts.views.deleting import confirm_deletion
from contracts.views.tables import ContractTable, TimelineTable
from core import events
from core.access import UserRequest, own_or_404, requires
from core.dates import LATEST_DAY
from core.documents.downloads import download
from core.lists import Action, list_page
from core.models import Role, User
from core.money import ZERO
from core.pages import form_page, posted

ITEMS_SHOWN = 15
ORDERS_SHOWN = 10
LAST_OPENING_PANEL = 49


def contracts(request: UserRequest) -> HttpResponseBase:
    imports = [domain.importer for domain in DOMAINS.values() if domain.importer]
    imports = imports or [(_("Import"), "contracts")]
    return list_page(
        request,
        selectors.with_value(Contract.objects.prefetch_related("buyer", "seller", "responsible")),
        ContractTable,
        title=_("Contracts"),
        empty=_("No contracts yet. Enter the first one, or import your register from a workbook."),
        filters=ContractFilters,
        actions=[
            Action(_("Enter a contract"), reverse("contracts:new")),
            *(Action(title, reverse("imports:new", args=[key])) for title, key in imports),
        ],
    )


def _panels(request: UserRequest, contract: Contract, today: date) -> dict[str, list[str]]:
    shown: dict[str, list[str]] = {"opening_panels": [], "later_panels": []}
    for panel in sorted(PANELS.values(), key=lambda panel: panel.order):
        if (context := panel.context(contract, request.user, today)) is not None:
            html = render_to_string(panel.template, {"contract": contract, **context}, request)
            place = "opening_panels" if panel.order <= LAST_OPENING_PANEL else "later_panels"
            shown[place].append(html)
    return shown


def _rates_and_orders(contract: Contract, today: date) -> dict[str, object]:
    day = max(today, contract.concluded_on)
    items = contract.items.select_related("table").order_by("table_id", "pk")
    items = selectors.with_rate(items, day).annotate(
        latest=selectors.amount_in_force("pk", LATEST_DAY)
    )
    return {
        "rates_on": day,
        "items": items[:ITEMS_SHOWN],
        "item_count": contract.items.count(),
        "orders": selectors.priced(contract.orders.select_related("item"))[:ORDERS_SHOWN],
        "order_count": contract.orders.count(),
        "ordered_value": selectors.ordered_value(contract),
    }


def _acceptances(contract: Contract, value: Decimal | None) -> dict[str, object]:
    """Nothing for a contract that is run by its orders or its certificates."""
    rows = selectors.priced_acceptances(contract.acceptances.prefetch_related("item"))
    acceptances = list(rows)
    if not acceptances and (contract.orders.exists() or is_paid_by_certificate(contract)):
        return {}
    stated = selectors.accepted_without_acts(contract)
    accepted = sum((one.value for one in acceptances), stated)
    return {
        "shows_acceptances": True,
        "acceptances": acceptances[:ORDERS_SHOWN],
        "acceptance_count": len(acceptances),
        "accepted_value": accepted,
        "accepted_without_acts": stated,
        "value_left": None if value is None else max(value - accepted, ZERO),
    }


def contract(request: UserRequest, contract_id: int) -> HttpResponse:
    rows = Contract.objects.select_related("buyer", "seller", "responsible")
    row, today = own_or_404(rows, request.user, contract_id), timezone.localdate()
    governing = [
        domain for domain in DOMAINS.values() if rows.filter(domain.governs, pk=row.pk).exists()
    ]
    offers = [] if governing else [domain.set_up for domain in DOMAINS.values() if domain.set_up]
    shows_rates = all(domain.shows_rates_and_orders for domain in governing)
    value = selectors.current_value(row)
    context = {
        "contract": row,
        "title": _("Contract %(number)s") % {"number": row.number},
        "is_governed": bool(governing),
        "offers": [(title, reverse(name, args=[row.pk])) for title, name in offers],
        "value": value,
        "amendments": row.amendments.select_related("reversal"),
        "may_amend": request.user.has_role(services.role_to_type_in_amendment(request.user)),
        "shows_rates": shows_rates,
        **(_rates_and_orders(row, today) if shows_rates else {}),
        **(_acceptances(row, value) if shows_rates else {}),
        **_panels(request, row, today),
    }
    return render(request, "contracts/contract.html", context)


def timeline(request: UserRequest, contract_id: int) -> HttpResponseBase:
    row = own_or_404(Contract, request.user, contract_id)
    return list_page(
        request,
        events.timeline(row),
        TimelineTable,
        title=_("Timeline of contract %(number)s") % {"number": row.number},
        empty=_("Nothing has happened yet."),
        actions=[Action(_("Back to the contract"), row.get_absolute_url(), Role.VIEWER)],
    )


def _as_last_time(user: User) -> dict[str, object]:
    last = selectors.newest_contract(user)
    usual = {"our_side": last.our_side, last.our_side: last.our_party} if last else {}
    return {"responsible": user, **usual}


@requires(Role.OFFICER)
def new_contract(request: UserRequest) -> HttpResponse:
    return form_page(
        request,
        ContractForm(user=request.user, initial=_as_last_time(request.user), **posted(request)),
        lambda form: services.create_contract(by=request.user, **form.cleaned_data),
        title=_("Enter a contract"),
        lead=_("Its rates and its price clause come next."),
        cancel_url=reverse("contracts:contracts"),
    )


@requires(Role.OFFICER)
def edit_contract(request: UserRequest, contract_id: int) -> HttpResponse:
    row = own_or_404(Contract, request.user, contract_id)
    return form_page(
        request,
        ContractForm(user=request.user, instance=row, **posted(request)),
        lambda form: services.change_contract(contract=row, by=request.user, **form.cleaned_data),
        title=_("Edit contract %(number)s") % {"number": row.number},
        cancel_url=row.get_absolute_url(),
        template="contracts/edit.html",
        delete_url=reverse("contracts:delete", args=[row.pk]),
    )


@requires(Role.OFFICER)
def delete_contract(request: UserRequest, contract_id: int) -> HttpResponse:
    row = own_or_404(Contract, request.user, contract_id)
    return confirm_deletion(
        request,
        row,
        lambda: services.delete_contract(contract=row, by=request.user),
        back=row.get_absolute_url(),
        then="contracts:contracts",
    )


@requires(Role.OFFICER)
def attach(request: UserRequest, contract_id: int) -> HttpResponse:
    row = own_or_404(Contract, request.user, contract_id)
    return form_page(
        request,
        AttachmentForm(user=request.user, **posted(request)),
        lambda form: (
            services.attach_file(contract=row, by=request.user, **form.cleaned_data).contract
        ),
        title=_("Attach a file to contract %(number)s") % {"number": row.number},
        submit=_("Attach"),
        cancel_url=row.get_absolute_url(),
    )


def stored_file(attachment: Attachment) -> HttpResponseBase:
    try:
        return download(attachment.file.open("rb"), attachment.name)
    except FileNotFoundError:
        raise Http404 from None


def attachment(request: UserRequest, attachment_id: int) -> HttpResponseBase:
    return stored_file(own_or_404(Attachment, request.user, attachment_id))


@requires(Role.OFFICER)
def delete_attachment(request: UserRequest, attachment_id: int) -> HttpResponse:
    row = own_or_404(Attachment, request.user, attachment_id)
    page = row.contract.get_absolute_url()
    return confirm_deletion(
        request,
        row,
        lambda: services.remove_attachment(attachment=row, by=request.user),
        back=page,
        then=page,
    )
