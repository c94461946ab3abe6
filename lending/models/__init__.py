from lending.models.agreement import Agreement
from lending.models.collateral import Collateral, Firm, Trade, Valuation
from lending.models.customer import Customer
from lending.models.deadline import Deadline, DeadlineStatus
from lending.models.event import REVERSAL, EventStatus, FacilityEvent, Origin
from lending.models.facility import Facility, FacilityStatus
from lending.models.forecast import Forecast
from lending.models.insurance import InsuredEvent, Policy
from lending.models.journal import Account, JournalEntry
from lending.models.posted import PostedDue, PostedFixing
from lending.models.statement import BankStatement, LineLink, LineState, StatementLine, Why

__all__ = [
    "REVERSAL",
    "Account",
    "Agreement",
    "BankStatement",
    "Collateral",
    "Customer",
    "Deadline",
    "DeadlineStatus",
    "EventStatus",
    "Facility",
    "FacilityEvent",
    "FacilityStatus",
    "Firm",
    "Forecast",
    "InsuredEvent",
    "JournalEntry",
    "LineLink",
    "LineState",
    "Origin",
    "Policy",
    "PostedDue",
    "PostedFixing",
    "StatementLine",
    "Trade",
    "Valuation",
    "Why",
]
