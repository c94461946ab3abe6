from lending.services.approval import approve_event, reject_event
from lending.services.booking import book_event, book_events
from lending.services.entering import enter_event, enter_reversal
from lending.services.opening import change_details, correct_terms, create_agreement, open_facility

__all__ = [
    "approve_event",
    "book_event",
    "book_events",
    "change_details",
    "correct_terms",
    "create_agreement",
    "enter_event",
    "enter_reversal",
    "open_facility",
    "reject_event",
]
