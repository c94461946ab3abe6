"""What happens to a facility: a class for each event, in a module for each subject.

An event carries its fields, labels, traits and rule; `base_event.Event` explains the traits.
`type` and the field names are those of the JSON form. Importing a module registers its events.
"""

from collections.abc import Callable

from lending.rules.base_event import EVENT_TYPES, Event, EventForbidden
from lending.rules.events.amendments import Amendment, Termination
from lending.rules.events.charges import Charge, LatePayout, Waiver
from lending.rules.events.drawdowns import Drawdown
from lending.rules.events.early_exits import Closure, EarlyExit, LimitRefusal, Prepayment
from lending.rules.events.held_money import Refund, Transfer
from lending.rules.events.obligations import Claim, Guarantee, GuaranteeAmendment
from lending.rules.events.opening import Arrear, OpeningBalance
from lending.rules.events.payments import AccountMovement, Payment, Repayment
from lending.rules.events.reserves import CoverDeposit, ExtraReserve
from lending.rules.receipts import Channel

__all__ = [
    "EVENT_TYPES",
    "AccountMovement",
    "Amendment",
    "Arrear",
    "Channel",
    "Charge",
    "Claim",
    "Closure",
    "CoverDeposit",
    "Drawdown",
    "EarlyExit",
    "Event",
    "EventForbidden",
    "ExtraReserve",
    "Guarantee",
    "GuaranteeAmendment",
    "LatePayout",
    "LimitRefusal",
    "OpeningBalance",
    "Payment",
    "Prepayment",
    "Refund",
    "Repayment",
    "Termination",
    "Transfer",
    "Waiver",
    "types_that",
]


def types_that(has_trait: Callable[[type[Event]], bool]) -> list[str]:
    """For a query of the book."""
    return [name for name, kind in EVENT_TYPES.items() if has_trait(kind)]
