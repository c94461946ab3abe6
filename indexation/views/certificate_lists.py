import django_tables2 as tables
from django.http import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.access import UserRequest
from core.lists import Action, DayColumn, MoneyColumn, Table, list_page
from core.models import Role
from indexation.models import AdjustmentStatement, Certificate
from indexation.selectors.certificates import with_adjustments
from indexation.selectors.filters import CertificateFilters, StatementFilters


def _contract() -> tables.Column:
    return tables.Column(
        _("Contract"),
        accessor="contract__number",
        linkify=lambda record: record.contract.get_absolute_url(),
    )


class CertificateTable(Table):
    number = tables.Column(_("Certificate"), linkify=True)
    contract = _contract()
    dated_on = DayColumn(_("Date of the certificate"))
    period_ends_on = DayColumn(_("Last day of the period"))
    amount = MoneyColumn(_("Amount for the period, without VAT"))
    excluded = MoneyColumn(_("Not indexed"), visible=False)
    adjustment = MoneyColumn(_("Adjustment, with corrections"))
    currency = tables.Column(_("Currency"), visible=False)
    status = tables.Column(_("Status"))


class StatementTable(Table):
    number = tables.Column(_("Number"), linkify=True)
    contract = _contract()
    kind = tables.Column(_("Kind"))
    certificate = tables.Column(_("Certificate"), accessor="frozen__occasion__number")
    issued_on = DayColumn(_("Issued on"))
    total = MoneyColumn(_("Adjustment"))
    currency = tables.Column(_("Currency"), visible=False)
    reversed_on = DayColumn(_("Reversed on"), accessor="reversal__reversed_on")


def certificates(request: UserRequest) -> HttpResponseBase:
    return list_page(
        request,
        with_adjustments(Certificate.objects.select_related("contract").defer("bills")),
        CertificateTable,
        title=_("Payment certificates"),
        empty=_("No certificates yet. Enter them on a contract whose clause applies to payments."),
        filters=CertificateFilters,
        actions=[
            Action(_("Statements of adjustment"), reverse("indexation:statements"), Role.VIEWER)
        ],
    )


def statements(request: UserRequest) -> HttpResponseBase:
    return list_page(
        request,
        AdjustmentStatement.objects.select_related("contract", "reversal").defer("copied"),
        StatementTable,
        title=_("Statements of adjustment"),
        empty=_("No statements yet. Each is issued from its payment certificate."),
        filters=StatementFilters,
    )
