from django.http import HttpResponse, HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext as _

from contracts.views.deleting import confirm_deletion
from core.access import UserRequest, own_or_404, requires
from core.lists import Action, list_page
from core.models import Role
from core.pages import form_page, posted
from freight import services
from freight.documents.claim import claim_file
from freight.forms.orders import ToleranceForm
from freight.models import Invoice
from freight.selectors.filters import InvoiceFilters, InvoiceLineFilters
from freight.selectors.invoices import own_differences
from freight.views.statements import document_kind
from freight.views.tables import InvoiceLineTable, InvoiceTable


def invoices(request: UserRequest) -> HttpResponseBase:
    return list_page(
        request,
        Invoice.objects.prefetch_related("contract"),
        InvoiceTable,
        title=_("Invoice checks"),
        empty=_("Upload a carrier's invoice lines to compare them with its published factors."),
        filters=InvoiceFilters,
        actions=[Action(_("Check an invoice"), reverse("imports:new", args=["freight-invoice"]))],
    )


def invoice(request: UserRequest, invoice_id: int) -> HttpResponseBase:
    row = own_or_404(Invoice.objects.select_related("contract"), request.user, invoice_id)
    return list_page(
        request,
        row.lines.all(),
        InvoiceLineTable,
        title=_("Invoice %(number)s") % {"number": row.number},
        empty="",
        filters=InvoiceLineFilters,
        template="freight/invoice.html",
        invoice=row,
        own_differences=own_differences(row),
    )


def claim(request: UserRequest, invoice_id: int) -> HttpResponseBase:
    return claim_file(own_or_404(Invoice, request.user, invoice_id), document_kind(request))


@requires(Role.OFFICER)
def check_again(request: UserRequest, invoice_id: int) -> HttpResponse:
    row = own_or_404(Invoice, request.user, invoice_id)
    return form_page(
        request,
        ToleranceForm(user=request.user, initial={"tolerance": row.tolerance}, **posted(request)),
        lambda form: services.check_again(invoice=row, by=request.user, **form.cleaned_data),
        title=_("Invoice %(number)s") % {"number": row.number},
        submit=_("Check again"),
        cancel_url=row.get_absolute_url(),
    )


@requires(Role.OFFICER)
def delete_invoice(request: UserRequest, invoice_id: int) -> HttpResponse:
    row = own_or_404(Invoice, request.user, invoice_id)
    return confirm_deletion(
        request,
        row,
        lambda: services.delete_invoice(invoice=row, by=request.user),
        back=row.get_absolute_url(),
        then=reverse("freight:invoices"),
    )
