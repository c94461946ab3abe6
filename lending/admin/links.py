"""The links of the facility page and of lending's overview. An added app's join them by `order`."""

from functools import partial

from django.urls import reverse
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from core.models import Role, User
from lending.documents.catalogue import DOCUMENTS
from lending.models import Facility
from lending.rules.terms import Product
from lending.selectors.extensions import (
    FACILITY_LINKS,
    OVERVIEW_LINKS,
    FacilityLink,
    OverviewLink,
)

_USUAL_DOCUMENTS = ("schedule", "schedule-workbook", "payment-notice", "statement")
_STATEMENTS = "admin:lending_bankstatement_changelist"


def _documents_of(facility: Facility, **query: str) -> str:
    return reverse("admin:lending_facility_document", args=[facility.pk], query=query)


def _document_link(name: str, order: int) -> FacilityLink:
    kind = DOCUMENTS[name]
    title = f"{kind.title}, {kind.extension.upper()}"
    return FacilityLink(title, partial(_documents_of, document=name), order)


def _customer_of(facility: Facility) -> str:
    return reverse("admin:lending_customer_change", args=[facility.customer_id])


def _statements_of(facility: Facility) -> str | None:
    if facility.product != Product.OVERDRAFT:
        return None
    return reverse(_STATEMENTS, query={"overdraft__id__exact": facility.pk})


def _rows_of(model: str, facility: Facility) -> str:
    return reverse(f"admin:lending_{model}_changelist", query={"facility__id__exact": facility.pk})


def facility_links(facility: Facility) -> list[tuple[StrOrPromise, str]]:
    links = [
        *(_document_link(name, order) for order, name in enumerate(_USUAL_DOCUMENTS, start=10)),
        FacilityLink(_("All documents, by language and date"), _documents_of, 19),
        FacilityLink(_("The customer's total exposure"), _customer_of, 70),
        FacilityLink(_("Bank statements"), _statements_of, 70),
        FacilityLink(_("Posted dues"), partial(_rows_of, "posteddue"), 80),
        FacilityLink(_("Journal"), partial(_rows_of, "journalentry"), 81),
        *FACILITY_LINKS.values(),
    ]
    links.sort(key=lambda link: link.order)
    return [(link.title, url) for link in links if (url := link.url(facility))]


def overview_links(user: User) -> list[OverviewLink]:
    deadlines = reverse("admin:lending_deadline_changelist", query={"status__exact": "open"})
    shift = reverse("admin:lending_report_benchmark_shift")
    loan_book = reverse("imports:new", args=["loan-book"])
    links = [
        OverviewLink(_("Open deadlines"), deadlines, 20),
        OverviewLink(_("Collateral"), reverse("admin:lending_collateral_changelist"), 21),
        OverviewLink(_("Bank statements"), reverse(_STATEMENTS), 30),
        OverviewLink(_("Amounts to debit"), reverse("admin:lending_debits"), 31),
        OverviewLink(_("Portfolio"), reverse("admin:lending_report_portfolio"), 60),
        OverviewLink(_("Arrears by age"), reverse("admin:lending_report_arrears"), 61),
        OverviewLink(_("Expected cash flow"), reverse("admin:lending_report_cash_flow"), 62),
        OverviewLink(_("Effect of a benchmark shift"), shift, 63),
        OverviewLink(_("Export the journal"), reverse("admin:lending_journal_export"), 80),
        OverviewLink(_("Exchange rates and price list"), reverse("admin:lending_prices"), 85),
        OverviewLink(_("Import a loan book"), loan_book, 90, Role.OFFICER),
        *OVERVIEW_LINKS.values(),
    ]
    links.sort(key=lambda link: link.order)
    return [link for link in links if user.has_role(link.role)]
