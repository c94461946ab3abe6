from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from contracts import selectors, services
from contracts.forms.orders import OrderForm
from contracts.models import Contract, Order
from contracts.selectors.filters import OrderFilters
from contracts.views.deleting import confirm_deletion
from contracts.views.tables import OrderTable
from core.access import UserRequest, own_or_404, requires
from core.lists import Action, list_page
from core.models import Role
from core.pages import form_page, posted


def _priced() -> QuerySet[Order]:
    return selectors.priced(Order.objects.prefetch_related("contract", "item"))


def orders(request: UserRequest) -> HttpResponseBase:
    return list_page(
        request,
        _priced(),
        OrderTable,
        title=_("Orders and deliveries"),
        empty=_("No orders yet. Open a contract to add one, or import them from a file."),
        filters=OrderFilters,
        actions=[Action(_("Import orders"), reverse("imports:new", args=["orders-of-contracts"]))],
    )


def contract_orders(request: UserRequest, contract_id: int) -> HttpResponseBase:
    contract = own_or_404(Contract, request.user, contract_id)
    upload = reverse("imports:new", args=["orders"], query={"target": contract.pk})
    return list_page(
        request,
        _priced().filter(contract=contract),
        OrderTable,
        title=_("Orders under contract %(number)s") % {"number": contract.number},
        empty=_("No orders yet. Add one, or import them from a file."),
        filters=OrderFilters,
        actions=[
            Action(_("Add an order"), reverse("contracts:new_order", args=[contract.pk])),
            Action(_("Import orders"), upload),
            Action(_("Back to the contract"), contract.get_absolute_url(), Role.VIEWER),
        ],
    )


def order(request: UserRequest, order_id: int) -> HttpResponse:
    row = own_or_404(_priced(), request.user, order_id)
    context = {
        "order": row,
        "contract": row.contract,
        "title": _("Order %(reference)s") % {"reference": row.reference},
        "steps": selectors.why_order_price(row),
    }
    return render(request, "contracts/order.html", context)


@requires(Role.OFFICER)
def new_order(request: UserRequest, contract_id: int) -> HttpResponse:
    contract = own_or_404(Contract, request.user, contract_id)

    def save(form: OrderForm) -> object:
        row = services.record_order(by=request.user, **form.cleaned_data)
        return request.path if "another" in request.POST else row

    initial = {"ordered_on": timezone.localdate()}
    return form_page(
        request,
        OrderForm(user=request.user, contract=contract, initial=initial, **posted(request)),
        save,
        title=_("Add an order under contract %(number)s") % {"number": contract.number},
        lead=_("Its price follows from the contract's rates."),
        template="contracts/add.html",
        cancel_url=contract.get_absolute_url(),
    )


@requires(Role.OFFICER)
def edit_order(request: UserRequest, order_id: int) -> HttpResponse:
    row = own_or_404(Order, request.user, order_id)
    initial = vars(row) | {"item": row.item_id}
    form = OrderForm(user=request.user, contract=row.contract, initial=initial, **posted(request))
    form.fields["reference"].required, form.fields["reference"].help_text = True, ""
    return form_page(
        request,
        form,
        lambda form: services.change_order(order=row, by=request.user, **form.cleaned_data),
        title=_("Edit order %(reference)s") % {"reference": row.reference},
        cancel_url=row.get_absolute_url(),
        template="contracts/edit.html",
        delete_url=reverse("contracts:delete_order", args=[row.pk]),
    )


@requires(Role.OFFICER)
def delete_order(request: UserRequest, order_id: int) -> HttpResponse:
    row = own_or_404(Order, request.user, order_id)
    return confirm_deletion(
        request,
        row,
        lambda: services.delete_order(order=row, by=request.user),
        back=row.get_absolute_url(),
        then=row.contract.get_absolute_url(),
    )
