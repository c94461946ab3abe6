"""Panels and links for the facility page and lending's first page."""

from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from lending.admin import (
    report_links,  # noqa: F401
    security_parts,  # noqa: F401
    statement_parts,  # noqa: F401
)
from lending.documents import links as document_links  # noqa: F401
from lending.models import Facility
from lending.selectors.extensions import DESK_LINKS, FACILITY_LINKS, DeskLink, FacilityLink


def _rows_of(facility: Facility, model: str) -> str:
    return reverse(f"admin:lending_{model}_changelist", query={"facility__id__exact": facility.pk})


FACILITY_LINKS.add("dues", FacilityLink(_("Posted dues"), lambda f: _rows_of(f, "posteddue"), 80))
FACILITY_LINKS.add("journal", FacilityLink(_("Journal"), lambda f: _rows_of(f, "journalentry"), 81))
DESK_LINKS.add(
    "journal", DeskLink(_("Export the journal"), reverse_lazy("admin:lending_journal_export"), 80)
)
DESK_LINKS.add(
    "prices", DeskLink(_("Exchange rates and price list"), reverse_lazy("admin:lending_prices"), 85)
)
