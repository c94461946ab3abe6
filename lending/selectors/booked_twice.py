"""Money that an upgrade found both entered by hand and booked from a statement.

The migration `0006_booked_twice` raises the alerts. A cause is the ids of the statement's event and
of the entered one, joined by a colon.
"""

from django.db.models import Q, QuerySet

from core.alerts.models import Alert
from lending.models import Facility, FacilityEvent

BOOKED_TWICE = "lending.booked_twice"


def _unclosed(facility_id: int) -> QuerySet[Alert]:
    subject = {"subject_type": Facility._meta.label_lower, "subject_id": facility_id}
    return Alert.objects.filter(kind=BOOKED_TWICE, closed_at=None, **subject).order_by("pk")


def doubles_on(facility: Facility) -> QuerySet[Alert]:
    """Those that nobody has settled, by a reversal or by dismissing the alert."""
    return _unclosed(facility.pk).filter(dismissed_at=None)


def doubles_with(entry: FacilityEvent) -> QuerySet[Alert]:
    """Those of which the entry is either side, dismissed or not."""
    either = Q(cause__startswith=f"{entry.pk}:") | Q(cause__endswith=f":{entry.pk}")
    return _unclosed(entry.facility_id).filter(either)
