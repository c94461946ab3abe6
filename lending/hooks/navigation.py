from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.models import Role, User
from core.navigation import LINKS, PANELS, Link, Panel
from lending.models import Facility
from lending.selectors.overview import attention


def _panel(user: User) -> dict[str, object] | None:
    if not Facility.objects.filter(organisation=user.organisation_id).exists():
        return None
    return {"attention": attention(user.organisation_id, timezone.localdate())}


LINKS.add("lending", Link(_("Overview"), "lending:desk", "lending", 10))
LINKS.add("facilities", Link(_("Facilities"), "admin:lending_facility_changelist", "lending", 20))
LINKS.add("customers", Link(_("Customers"), "admin:lending_customer_changelist", "lending", 25))
LINKS.add(
    "agreement",
    Link(_("Enter an agreement"), "admin:lending_agreement_add", "lending", 30, Role.OFFICER),
)
LINKS.add(
    "statements",
    Link(_("Bank statements"), "admin:lending_bankstatement_changelist", "lending", 25),
)
PANELS.add("lending", Panel("lending/home_panel.html", _panel, order=70))
