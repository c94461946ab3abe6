"""Terms and events that make no sense are refused before any arithmetic is done on them."""

import re
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import pairwise
from typing import Any, NoReturn

from core.dates import EARLIEST_DAY, LATEST_DAY
from core.steps import Forbidden, Step
from lending.rules.events import AccountMovement, Event, OpeningBalance, Refused
from lending.rules.terms import Group, Interest, Method, Product, Terms

LARGEST_AMOUNT = Decimal("999999999999.99")
LONGEST_YEARS = 50

# The least and the greatest value of a field, and its decimal places. Other decimals are money.
_RANGES: dict[str, tuple[Decimal | int, Decimal | int, int]] = {
    "fixed_percent": (0, 500, 6),
    "rate_percent": (0, 500, 6),
    "spread_percent": (-100, 100, 6),
    "default_interest_daily_percent": (0, 5, 6),
    "exchange_rate": (Decimal("0.00000001"), 100_000, 8),
    "payment_day": (1, 31, 0),
    "months_between_payments": (1, 120, 0),
    "period_months": (0, 120, 0),
    "period_days": (1, 3660, 0),
    "overdraft_period_days": (1, 3660, 0),
}
_CURRENCY = re.compile("[A-Z]{3}")

Check = Callable[[str, Any], None]


def _refuse(field: str, code: str, clause: str = "", /, **values: object) -> NoReturn:
    raise Forbidden(Step(f"loan.refused.{code}", values, clause), field)


def check_day(field: str, day: date) -> None:
    if not EARLIEST_DAY <= day <= LATEST_DAY:
        _refuse(field, "day_range", first_on=EARLIEST_DAY, last_on=LATEST_DAY)


def _number(least: Decimal | int, most: Decimal | int, places: int) -> Check:
    def check(field: str, value: Decimal | int) -> None:
        if not (isinstance(value, int) or value.is_finite()) or not least <= value <= most:
            _refuse(field, "number_range", least=least, most=most)
        if value != round(value, places):
            _refuse(field, "decimals", places=places)

    return check


def _currency(field: str, code: str) -> None:
    if not _CURRENCY.fullmatch(code):
        _refuse(field, "currency")


def _nested(field: str, value: Any) -> None:
    if isinstance(value, tuple):
        for index, item in enumerate(value):
            _nested(f"{field}[{index}]", item)
    elif is_dataclass(value):
        _check_fields(value, f"{field}.")


def _check_for(kind: type, name: str, hint: str) -> Check | None:
    if name in _RANGES:
        return _number(*_RANGES[name])
    if name.endswith("_percent"):
        return _number(0, 100, 6)
    if name == "on" or name.endswith("_on"):
        return check_day
    if name == "currency":
        return _currency
    if kind is AccountMovement and name == "amount":
        return _number(-LARGEST_AMOUNT, LARGEST_AMOUNT, 2)
    if "Decimal" in hint:
        is_needed = name == "amount" and issubclass(kind, Terms | Event)
        least = Decimal("0.01") if is_needed and kind is not OpeningBalance else 0
        return _number(least, LARGEST_AMOUNT, 2)
    return _nested if re.search("tuple|Interest|Successor", hint) else None


@cache
def _checks(kind: type) -> list[tuple[str, object, Check]]:
    return [
        (part.name, part.default, check)
        for part in fields(kind)
        if (check := _check_for(kind, part.name, str(part.type)))
    ]


def _check_fields(value: Any, path: str = "") -> None:
    for name, default, check in _checks(value.__class__):
        if (part := getattr(value, name)) is not default and part is not None:
            check(path + name, part)


def _require_rising(field: str, dated: tuple[Any, ...]) -> None:
    if any(one.on >= other.on for one, other in pairwise(dated)):
        _refuse(field, "date_order")


def _forbid(value: Terms | Interest, path: str, *names: str) -> None:
    """A term that would have no effect is more likely a mistake than a wish."""
    for name in names:
        if getattr(value, name):
            _refuse(path + name, "does_not_apply")


def _check_interest(interest: Interest) -> None:
    if (interest.fixed_percent is None) == (not interest.series):
        _refuse("interest", "fixed_or_variable", "1.18")
    if interest.fixed_percent is not None:
        _forbid(
            interest, "interest.", "margin_percent", "period_months", "period_days", "successor"
        )
        _require_rising("interest.changes", interest.changes)
        return
    _forbid(interest, "interest.", "changes")
    if interest.margin_percent is None:
        _refuse("interest.margin_percent", "required", "1.6")
    if (interest.period_months is None) == (interest.period_days is None):
        _refuse("interest.period_months", "rate_period", "1.19")


def _check_flexible(terms: Terms, amended: bool) -> None:
    _forbid(terms, "", "first_payment_on", "payment_day")
    if not terms.repayments:
        _refuse("repayments", "required", "1.11")
    _require_rising("repayments", terms.repayments)
    if terms.repayments[0].on <= terms.in_force_on:
        _refuse("repayments", "not_later", on=terms.in_force_on)
    last_on = terms.repayments[-1].on
    if last_on > terms.maturity_on:
        _refuse("repayments", "too_late", latest_on=terms.maturity_on)
    total = sum(part.amount for part in terms.repayments)
    if total != terms.amount and not amended:
        _refuse("repayments", "repayments_total", "1.11", total=total, credit=terms.amount)
    if terms.last_interest_on and terms.last_interest_on < last_on:
        _refuse("last_interest_on", "too_early", "4.10", earliest_on=last_on)


def _check_business_credit(terms: Terms, amended: bool) -> None:
    _forbid(terms, "", "limit_schedule", "overdraft_period_days", "additional_interest_percent")
    if terms.method is None:
        _refuse("method", "required")
    if terms.method is Method.FLEXIBLE:
        _check_flexible(terms, amended)
        return
    _forbid(terms, "", "repayments", "last_interest_on")
    if terms.first_payment_on is None:
        _refuse("first_payment_on", "required")
    if terms.first_payment_on <= terms.in_force_on:
        _refuse("first_payment_on", "not_later", on=terms.in_force_on)
    if terms.first_payment_on > terms.maturity_on:
        _refuse("first_payment_on", "too_late", latest_on=terms.maturity_on)


def _check_limit(terms: Terms, amended: bool) -> None:
    _forbid(terms, "", "method", "first_payment_on", "payment_day", "repayments")
    _forbid(terms, "", "last_interest_on", "prepayment_fee_percent")
    if terms.product is Product.CREDIT_LIMIT:
        _forbid(terms, "", "overdraft_period_days")
    _require_rising("limit_schedule", terms.limit_schedule)
    if not amended and any(change.amount > terms.amount for change in terms.limit_schedule):
        _refuse("limit_schedule", "over_credit", "1.8", credit=terms.amount)


def check_terms(terms: Terms, *, amended: bool = False) -> None:
    """Raises `Forbidden`. Once `amended`, the schedules need no longer add up to the credit."""
    _check_fields(terms)
    if terms.maturity_on <= terms.in_force_on:
        _refuse("maturity_on", "not_later", on=terms.in_force_on)
    if terms.maturity_on.year - terms.in_force_on.year > LONGEST_YEARS:
        _refuse("maturity_on", "term_too_long", years=LONGEST_YEARS)
    if terms.last_granting_on < terms.in_force_on:
        _refuse("last_granting_on", "too_early", earliest_on=terms.in_force_on)
    if terms.last_granting_on > terms.maturity_on:
        _refuse("last_granting_on", "too_late", latest_on=terms.maturity_on)
    if len(terms.allocation) != len(Group) or len(set(terms.allocation)) != len(Group):
        _refuse("allocation", "allocation")
    _check_interest(terms.interest)
    if terms.revolves:
        _check_limit(terms, amended)
    else:
        _check_business_credit(terms, amended)


def check_event(event: Event) -> None:
    """Raises `Refused`. Whether the facility allows the event shows only in a replay."""
    try:
        _check_fields(event)
    except Forbidden as error:
        raise Refused.of(event, error) from None
