"""Links to statements, debits and the loan book import."""

from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from core.models import Role
from lending.models import Facility
from lending.rules.terms import Product
from lending.selectors.extensions import DESK_LINKS, FACILITY_LINKS, DeskLink, FacilityLink

_STATEMENTS = "admin:lending_bankstatement_changelist"


def _statements_of(facility: Facility) -> str | None:
    if facility.product != Product.OVERDRAFT:
        return None
    return reverse(_STATEMENTS, query={"overdraft__id__exact": facility.pk})


FACILITY_LINKS.add("statements", FacilityLink(_("Bank statements"), _statements_of, 70))
DESK_LINKS.add("statements", DeskLink(_("Bank statements"), reverse_lazy(_STATEMENTS), 30))
DESK_LINKS.add("debits", DeskLink(_("Amounts to debit"), reverse_lazy("admin:lending_debits"), 31))
DESK_LINKS.add(
    "loan-book",
    DeskLink(
        _("Import a loan book"), reverse_lazy("imports:new", args=["loan-book"]), 90, Role.OFFICER
    ),
)
