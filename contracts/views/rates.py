from datetime import date

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from contracts import selectors, services
from contracts.forms.rates import DayForm, ItemForm, NewItemForm, RateForm
from contracts.models import Contract, Rate, RateItem
from contracts.selectors.domains import cost_groups
from contracts.selectors.filters import ItemFilters
from contracts.views.deleting import confirm_deletion
from contracts.views.tables import ItemTable
from core import display
from core.access import UserRequest, own_or_404, requires
from core.lists import Action, DayFilter, list_page
from core.models import Role
from core.pages import form_page, posted


class DatedItemFilters(ItemFilters):
    """The day chooses which rate is shown, and leaves every item in the list."""

    on = DayFilter(label=_("Rate on"), method=lambda items, name, day: items)


def _day_asked(form: DayForm, contract: Contract) -> date:
    asked: date | None = form.cleaned_data["on"] if form.is_valid() else None
    return asked or max(timezone.localdate(), contract.concluded_on)


def rates(request: UserRequest, contract_id: int) -> HttpResponseBase:
    contract = own_or_404(Contract, request.user, contract_id)
    on = _day_asked(DayForm(request.GET), contract)
    upload = reverse("imports:new", args=["rates"], query={"target": contract.pk})
    return list_page(
        request,
        selectors.with_rate(contract.items.select_related("table"), on),
        ItemTable,
        title=_("Rates of contract %(number)s") % {"number": contract.number},
        lead=_("In force on %(day)s.") % {"day": display.day(on)},
        empty=_("No rates yet. Type them in, or import the rate table from a spreadsheet."),
        filters=DatedItemFilters,
        actions=[
            Action(_("Add a rate"), reverse("contracts:new_item", args=[contract.pk])),
            Action(_("Import rates"), upload),
            Action(_("Back to the contract"), contract.get_absolute_url(), Role.VIEWER),
        ],
    )


def item(request: UserRequest, rateitem_id: int) -> HttpResponse:
    row = own_or_404(RateItem.objects.select_related("contract"), request.user, rateitem_id)
    form = DayForm(request.GET)
    on = _day_asked(form, row.contract)
    history = row.rates.select_related("amendment__reversal").order_by("starts_on", "pk")
    context = {
        "item": row,
        "contract": row.contract,
        "title": row.name,
        "form": form if form.errors else DayForm(initial={"on": on}),
        "on": on,
        "rate": selectors.rate_in_force(row, on),
        "steps": selectors.why_rate(row, on),
        "history": history,
        "may_change": request.user.has_role(services.role_to_change_prices(request.user)),
        "is_amended": any(rate.amendment and not rate.amendment.is_reversed for rate in history),
    }
    return render(request, "contracts/item.html", context)


@requires(Role.OFFICER)
def new_item(request: UserRequest, contract_id: int) -> HttpResponse:
    contract = own_or_404(Contract, request.user, contract_id)

    def save(form: NewItemForm) -> object:
        services.add_item(contract=contract, by=request.user, **form.cleaned_data)
        return request.path if "another" in request.POST else contract

    return form_page(
        request,
        NewItemForm(user=request.user, groups=cost_groups(contract), **posted(request)),
        save,
        title=_("Add a rate to contract %(number)s") % {"number": contract.number},
        lead=_("Rates are in %(currency)s, without VAT.") % {"currency": contract.currency},
        template="contracts/add.html",
        cancel_url=contract.get_absolute_url(),
    )


@requires(Role.OFFICER)
def edit_item(request: UserRequest, rateitem_id: int) -> HttpResponse:
    row = own_or_404(RateItem, request.user, rateitem_id)
    initial = vars(row) | {"table": row.table.name}
    return form_page(
        request,
        ItemForm(
            user=request.user, groups=cost_groups(row.contract), initial=initial, **posted(request)
        ),
        lambda form: services.change_item(item=row, by=request.user, **form.cleaned_data),
        title=_("Edit %(name)s") % {"name": row},
        cancel_url=row.get_absolute_url(),
        template="contracts/edit.html",
        delete_url=reverse("contracts:delete_item", args=[row.pk]),
    )


@requires(Role.OFFICER)
def delete_item(request: UserRequest, rateitem_id: int) -> HttpResponse:
    row = own_or_404(RateItem, request.user, rateitem_id)
    return confirm_deletion(
        request,
        row,
        lambda: services.delete_item(item=row, by=request.user),
        back=row.get_absolute_url(),
        then=row.contract.get_absolute_url(),
    )


def set_rate(request: UserRequest, rateitem_id: int) -> HttpResponse:
    request.user.require(services.role_to_change_prices(request.user))
    row = own_or_404(RateItem, request.user, rateitem_id)
    last = selectors.standing_rates().filter(item=row).values("amount", "starts_on").last()
    return form_page(
        request,
        RateForm(user=request.user, initial=last, **posted(request)),
        lambda form: services.set_rate(item=row, by=request.user, **form.cleaned_data).item,
        title=_("Rate of “%(name)s”") % {"name": row},
        lead=_("For a rate that the contract itself sets. A change agreed later is an amendment."),
        cancel_url=row.get_absolute_url(),
    )


def delete_rate(request: UserRequest, rate_id: int) -> HttpResponse:
    request.user.require(services.role_to_change_prices(request.user))
    row = own_or_404(Rate, request.user, rate_id)
    page = row.item.get_absolute_url()
    return confirm_deletion(
        request, row, lambda: services.delete_rate(rate=row, by=request.user), back=page, then=page
    )
