from typing import Any

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from contracts.views.deleting import confirm_deletion
from core import errors
from core.access import UserRequest, own_or_404, requires
from core.lists import Action, list_page
from core.models import Role
from core.pages import form_page, posted
from freight import services
from freight.forms.orders import NewOrderForm, OrderForm, QuoteForm
from freight.models import TransportOrder
from freight.selectors import adjustments, quotes
from freight.selectors.filters import OrderFilters
from freight.selectors.prices import steps_of
from freight.views.tables import OrderTable


def orders(request: UserRequest) -> HttpResponseBase:
    return list_page(
        request,
        TransportOrder.objects.prefetch_related("contract"),
        OrderTable,
        title=_("Transport orders"),
        empty=_("No orders yet. Add one under a freight contract, or import them from a file."),
        filters=OrderFilters,
        actions=[
            Action(pgettext("freight", "Add an order"), reverse("freight:new_order")),
            Action(
                pgettext("freight", "Import orders"),
                reverse("imports:new", args=["freight-orders"]),
            ),
        ],
        template="freight/list.html",
    )


def _price(row: TransportOrder) -> dict[str, Any]:
    return {
        "order": row,
        "steps": steps_of(row),
        "factor": quotes.factor_of(row),
        "adjustments": adjustments.of_order(row),
    }


def order(request: UserRequest, transportorder_id: int) -> HttpResponse:
    row = own_or_404(TransportOrder, request.user, transportorder_id)
    context = {
        "title": pgettext("freight", "Order %(reference)s") % {"reference": row.reference},
        "contract": row.contract,
        "invoice_lines": row.invoice_lines.select_related("invoice")[:20],
    }
    return render(request, "freight/order.html", context | _price(row))


@requires(Role.OFFICER)
def new_order(request: UserRequest) -> HttpResponse:
    initial = {"ordered_on": timezone.localdate(), **request.GET.dict()}
    return form_page(
        request,
        NewOrderForm(user=request.user, initial=initial, **posted(request)),
        lambda form: services.record_order(by=request.user, **form.cleaned_data),
        title=pgettext("freight", "Add an order"),
        cancel_url=reverse("freight:orders"),
    )


@requires(Role.OFFICER)
def edit_order(request: UserRequest, transportorder_id: int) -> HttpResponse:
    row = own_or_404(TransportOrder, request.user, transportorder_id)
    return form_page(
        request,
        OrderForm(user=request.user, instance=row, **posted(request)),
        lambda form: services.change_order(order=row, by=request.user, **form.cleaned_data),
        title=pgettext("freight", "Edit order %(reference)s") % {"reference": row.reference},
        lead=_("It will be priced again, by the rate card as it now stands."),
        template="contracts/edit.html",
        cancel_url=row.get_absolute_url(),
        delete_url=reverse("freight:delete_order", args=[row.pk]),
    )


@requires(Role.OFFICER)
def delete_order(request: UserRequest, transportorder_id: int) -> HttpResponse:
    row = own_or_404(TransportOrder, request.user, transportorder_id)
    return confirm_deletion(
        request,
        row,
        lambda: services.delete_order(order=row, by=request.user),
        back=row.get_absolute_url(),
        then=reverse("freight:orders"),
    )


def quote(request: UserRequest) -> HttpResponse:
    initial = {"ordered_on": timezone.localdate(), **request.GET.dict()}
    asked = request.GET if "ordered_on" in request.GET else None
    form = QuoteForm(asked, user=request.user, initial=initial)
    context = {"form": form, "title": _("Freight quote")}
    if form.is_valid():
        with errors.shown_on(form):
            context |= _price(quotes.quote(**form.cleaned_data))
    return render(request, "freight/quote.html", context)
