"""The time limits of the credit rules, and what may follow when one is missed."""

from datetime import date
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from core.calendars import LITHUANIA
from core.dates import DAY, add_months
from core.steps import Forbidden, Step
from lending.rules.fees import PAYOUT_WORKING_DAYS

WARNING_DAYS = 10  # how long before a deadline its alert appears


class Duty(StrEnum):
    PAYOUT = "payout"
    VALUATION = "valuation"
    REVALUATION = "revaluation"
    PLEDGE = "pledge"
    ADDITIONAL_SECURITY = "additional-security"
    INSURANCE = "insurance"
    POLICY_COPY = "policy-copy"
    ORIGINALS = "originals"
    PREMIUM = "premium"
    PREMIUM_PROOF = "premium-proof"
    RENEWAL = "renewal"
    EVENT_NOTICE = "event-notice"
    RELEASE = "release"
    HIGHER_COSTS = "higher-costs"
    OTHER = "other"


class Count(Enum):
    WORKING_DAYS = auto()
    DAYS = auto()
    DAYS_BEFORE = auto()
    MONTHS = auto()
    STATED = auto()  # the bank or the policy names the day, no sooner than so many working days
    AT_ONCE = auto()


class Limit(NamedTuple):
    clause: str
    counted: Count
    length: int = 0


LIMITS: dict[Duty, Limit] = {
    Duty.PAYOUT: Limit("2.3", Count.WORKING_DAYS, PAYOUT_WORKING_DAYS),
    Duty.VALUATION: Limit("5.3", Count.WORKING_DAYS, 15),
    Duty.REVALUATION: Limit("5.3", Count.MONTHS, 6),
    Duty.PLEDGE: Limit("5.5", Count.DAYS, 30),
    Duty.ADDITIONAL_SECURITY: Limit("5.6", Count.STATED, 15),
    Duty.INSURANCE: Limit("5.9", Count.AT_ONCE),
    Duty.POLICY_COPY: Limit("5.11", Count.WORKING_DAYS, 5),
    Duty.ORIGINALS: Limit("5.11", Count.STATED),
    Duty.PREMIUM: Limit("5.14", Count.STATED),
    Duty.PREMIUM_PROOF: Limit("5.11", Count.DAYS, 1),
    Duty.RENEWAL: Limit("5.12", Count.DAYS_BEFORE, 10),
    Duty.EVENT_NOTICE: Limit("5.15", Count.WORKING_DAYS, 3),
    Duty.RELEASE: Limit("5.18", Count.DAYS, 30),
    Duty.HIGHER_COSTS: Limit("7.8", Count.DAYS, 10),
    Duty.OTHER: Limit("6.14", Count.STATED),
}

OF_THE_BANK = frozenset({Duty.PAYOUT, Duty.RELEASE})
# The customer's duties under section 5. They end with the pledge or the debt (5.1).
OF_SECURITY = frozenset(Duty) - OF_THE_BANK - {Duty.HIGHER_COSTS, Duty.OTHER}


class Remedy(StrEnum):
    PENALTY = "penalty"  # 6.13, 6.14
    VALUATION = "valuation"  # 5.4
    INSURANCE = "insurance"  # 5.13
    PREMIUM = "premium"  # 5.13
    DEFAULT_INTEREST = "default-interest"  # 6.16, which the bank pays


_BOUGHT = {
    Duty.VALUATION: Remedy.VALUATION,
    Duty.REVALUATION: Remedy.VALUATION,
    Duty.INSURANCE: Remedy.INSURANCE,
    Duty.RENEWAL: Remedy.INSURANCE,
    Duty.PREMIUM: Remedy.PREMIUM,
}


def counted_from(duty: Duty, start_on: date) -> date:
    """The last day of the limit. Where the day is stated, the earliest that it may be."""
    _, counted, length = LIMITS[duty]
    match counted:
        case Count.DAYS:
            return start_on + length * DAY
        case Count.DAYS_BEFORE:
            return start_on - length * DAY
        case Count.MONTHS:
            return add_months(start_on, length)
    return LITHUANIA.add_working_days(start_on, length)


def due_on(duty: Duty, start_on: date, stated_on: date | None = None) -> date:
    clause, counted, _ = LIMITS[duty]
    day = counted_from(duty, start_on)
    if counted is not Count.STATED:
        if stated_on not in (None, day):
            raise Forbidden(Step("deadline.refused.fixed", {"on": day}, clause), "due_on")
        return day
    if stated_on is None or stated_on < day:
        raise Forbidden(Step("deadline.refused.stated", {"on": day}, clause), "due_on")
    return stated_on


def extended(duty: Duty, was_on: date, to_on: date) -> date:
    if duty is not Duty.ADDITIONAL_SECURITY:
        raise Forbidden(Step("deadline.refused.not_extendable", {}, "5.7"))
    if to_on <= was_on:
        raise Forbidden(Step("deadline.refused.stated", {"on": was_on + DAY}, "5.7"), "due_on")
    return to_on


def explain(duty: Duty, start_on: date, last_on: date) -> Step:
    clause, counted, length = LIMITS[duty]
    if last_on != counted_from(duty, start_on):
        counted = Count.STATED
    values = {"start_on": start_on, "count": length, "on": last_on}
    is_calendar = counted in (Count.DAYS, Count.DAYS_BEFORE, Count.MONTHS)
    readings = ("collateral.reading.days_off",) if is_calendar else ()
    return Step(f"deadline.{counted.name.lower()}", values, clause, readings=readings)


def is_missed(last_on: date, met_on: date | None, on: date) -> bool:
    return (met_on or on) > last_on


def remedies(duty: Duty, last_on: date, met_on: date | None, on: date) -> list[Remedy]:
    """What may be recorded from the day after the deadline (6.13)."""
    if not is_missed(last_on, met_on, on) or duty in (Duty.RELEASE, Duty.HIGHER_COSTS):
        return []
    if duty is Duty.PAYOUT:
        return [Remedy.DEFAULT_INTEREST] if met_on else []
    return [Remedy.PENALTY, *([_BOUGHT[duty]] if duty in _BOUGHT and not met_on else [])]
