from lending.services import statement_links, statements  # noqa: F401
from lending.services.approval import approve_event, reject_event
from lending.services.booking import book_event, book_events
from lending.services.closing import catch_up
from lending.services.entering import draft_event, draft_reversal, enter_event, enter_reversal
from lending.services.opening import (
    change_agreement,
    change_details,
    correct_terms,
    create_agreement,
    open_facility,
)
from lending.services.prices import set_amendment_fee, set_bank_rates

__all__ = [
    "approve_event",
    "book_event",
    "book_events",
    "catch_up",
    "change_agreement",
    "change_details",
    "correct_terms",
    "create_agreement",
    "draft_event",
    "draft_reversal",
    "enter_event",
    "enter_reversal",
    "open_facility",
    "reject_event",
    "set_amendment_fee",
    "set_bank_rates",
]
