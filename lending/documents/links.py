from functools import partial

from django.urls import reverse
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from lending.documents.catalogue import PAPERS
from lending.models import Facility
from lending.selectors.extensions import FACILITY_LINKS, FacilityLink


def _url(facility: Facility, **query: str) -> str:
    return reverse("admin:lending_facility_document", args=[facility.pk], query=query)


for _order, _name in enumerate(("schedule", "schedule-workbook", "payment-notice", "statement")):
    _title = format_lazy("{}, {}", PAPERS[_name].title, PAPERS[_name].extension.upper())
    FACILITY_LINKS.add(_name, FacilityLink(_title, partial(_url, document=_name), 10 + _order))
FACILITY_LINKS.add("documents", FacilityLink(_("All documents, by language and date"), _url, 19))
