from django.db.models import Value
from django.http import Http404, HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext as _

from contracts.models import Party
from core import display
from core.access import UserRequest, own_or_404, scoped
from core.dates import Month
from core.lists import list_page
from freight.documents.statement import statement_file
from freight.forms.orders import MonthForm
from freight.models import TransportOrder
from freight.selectors.statements import Statement, latest_month, totals_by_party
from freight.views.tables import StatementTable


def _month(request: UserRequest, form: MonthForm) -> Month:
    if form.is_valid() and form.cleaned_data["month"]:
        return Month.of(form.cleaned_data["month"])
    return latest_month(scoped(TransportOrder.objects.all(), request.user), timezone.localdate())


def document_kind(request: UserRequest) -> str:
    return "xlsx" if request.GET.get("format") == "xlsx" else "pdf"


def statements(request: UserRequest) -> HttpResponseBase:
    form = MonthForm(request.GET)
    month = _month(request, form)
    return list_page(
        request,
        totals_by_party(TransportOrder.objects.all(), month).annotate(month=Value(str(month))),
        StatementTable,
        title=_("Freight statements, %(month)s") % {"month": display.month(month)},
        empty=_("No order was taken in this month."),
        template="freight/statements.html",
        form=form if form.errors else MonthForm(initial={"month": month.first_day}),
    )


def statement(request: UserRequest, party_id: int) -> HttpResponseBase:
    party, form = own_or_404(Party, request.user, party_id), MonthForm(request.GET)
    if form.errors:
        raise Http404
    return statement_file(Statement(party, _month(request, form)), document_kind(request))
