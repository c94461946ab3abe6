from lending.models.agreement import Agreement
from lending.models.event import REVERSAL, EventStatus, FacilityEvent, Origin
from lending.models.facility import Facility, FacilityStatus
from lending.models.journal import Account, JournalEntry
from lending.models.posted import PostedDue, PostedFixing

__all__ = [
    "REVERSAL",
    "Account",
    "Agreement",
    "EventStatus",
    "Facility",
    "FacilityEvent",
    "FacilityStatus",
    "JournalEntry",
    "Origin",
    "PostedDue",
    "PostedFixing",
]
