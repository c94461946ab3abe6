"""Collateral and deadlines on the facility page and lending's first page."""

from datetime import date

from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from core.models import Role, User
from lending.models import Deadline, DeadlineStatus, Facility
from lending.selectors.exposure import security_of
from lending.selectors.extensions import (
    DESK_LINKS,
    FACILITY_LINKS,
    FACILITY_PANELS,
    DeskLink,
    FacilityLink,
    FacilityPanel,
)


def panel_context(agreement_id: int, user: User, today: date) -> dict[str, object]:
    waiting = Deadline.objects.filter(agreement=agreement_id, status=DeadlineStatus.OPEN)
    return {
        "secured": security_of(agreement_id, today),
        "deadlines": waiting.select_related("collateral"),
        "may_enter": user.has_role(Role.OFFICER),
    }


def _customer_url(facility: Facility) -> str:
    return reverse("admin:lending_customer_change", args=[facility.customer_id])


FACILITY_PANELS.add(
    "security",
    FacilityPanel(
        "lending/security/panel.html",
        lambda facility, user, today: panel_context(facility.agreement_id, user, today),
    ),
)
FACILITY_LINKS.add("customer", FacilityLink(_("The customer's total exposure"), _customer_url, 70))
DESK_LINKS.add(
    "deadlines",
    DeskLink(
        _("Open deadlines"),
        reverse_lazy("admin:lending_deadline_changelist", query={"status__exact": "open"}),
        20,
    ),
)
DESK_LINKS.add(
    "collateral", DeskLink(_("Collateral"), reverse_lazy("admin:lending_collateral_changelist"), 21)
)
