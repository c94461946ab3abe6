"""The panels of the facility page, after its own tables."""

from collections.abc import Iterator
from datetime import date

from django.http import HttpRequest
from django.template.loader import render_to_string

from core.access import user_of
from core.models import Role, User
from lending.models import Deadline, DeadlineStatus, Facility
from lending.selectors.exposure import security_of
from lending.selectors.extensions import FACILITY_PANELS, FacilityPanel


def security_context(agreement_id: int, user: User, today: date) -> dict[str, object]:
    waiting = Deadline.objects.filter(agreement=agreement_id, status=DeadlineStatus.OPEN)
    return {
        "secured": security_of(agreement_id, today),
        "deadlines": waiting.select_related("collateral"),
        "may_enter": user.has_role(Role.OFFICER),
    }


SECURITY = FacilityPanel(
    "lending/security/panel.html",
    lambda facility, user, today: security_context(facility.agreement_id, user, today),
)


def facility_panels(request: HttpRequest, facility: Facility, today: date) -> Iterator[str]:
    for panel in sorted([SECURITY, *FACILITY_PANELS.values()], key=lambda panel: panel.order):
        if (context := panel.context(facility, user_of(request), today)) is not None:
            yield render_to_string(panel.template, {"facility": facility, **context}, request)
