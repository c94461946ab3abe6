"""Terms and events that make no sense are refused before any arithmetic is done on them."""

import re
from collections.abc import Callable
from dataclasses import is_dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import pairwise
from typing import Any, NoReturn

from core.dates import EARLIEST_DAY, LATEST_DAY
from core.steps import Forbidden, Step
from core.terms import Declared, Unit, terms_of
from lending.rules.base_event import Event, EventForbidden
from lending.rules.terms import LARGEST_AMOUNT, Group, Interest, Method, Product, Terms

LONGEST_YEARS = 50

_DIGITS = 14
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


def bounds(declared: Declared) -> tuple[Decimal | int, Decimal | int]:
    """Unless its term says otherwise, no number is negative and no percentage is over 100."""
    term = declared.term
    most = 100 if term.unit is Unit.PERCENT else LARGEST_AMOUNT
    return term.least or 0, most if term.most is None else term.most


def without_bounds(declared: Declared) -> Declared:
    """For a form, a file or the API. They leave the bounds to these checks, so all refuse alike."""
    return replace(declared, term=replace(declared.term, least=None, most=None, digits=_DIGITS))


def _check_for(declared: Declared) -> Check | None:
    if is_dataclass(declared.type):
        return _nested
    if declared.is_list:
        return None
    if declared.term.unit is Unit.CURRENCY:
        return _currency
    if declared.type in (Decimal, int):
        return _number(*bounds(declared), declared.term.decimals if declared.type is Decimal else 0)
    return check_day if declared.type is date else None


@cache
def _checks(kind: type) -> list[tuple[str, object, Check]]:
    return [
        (declared.name, declared.default, check)
        for declared in terms_of(kind).values()
        if (check := _check_for(declared))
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


@cache
def _idle_terms(product: Product, method: Method | None) -> list[str]:
    """Those that are empty by default, and whose `when` rules them out."""
    terms, answers = terms_of(Terms), {"product": product, "method": method}

    def applies(name: str) -> bool:
        choice, wanted = terms[name].term.when or ("", ())
        return choice not in answers or (applies(choice) and answers[choice] in wanted)

    return [name for name in terms if not (terms[name].default or applies(name))]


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
    if terms.method is Method.FLEXIBLE:
        _check_flexible(terms, amended)
        return
    if terms.first_payment_on is None:
        _refuse("first_payment_on", "required")
    if terms.first_payment_on <= terms.in_force_on:
        _refuse("first_payment_on", "not_later", on=terms.in_force_on)
    if terms.first_payment_on > terms.maturity_on:
        _refuse("first_payment_on", "too_late", latest_on=terms.maturity_on)


def _check_limit(terms: Terms, amended: bool) -> None:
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
    if not terms.revolves and terms.method is None:
        _refuse("method", "required")
    _forbid(terms, "", *_idle_terms(terms.product, terms.method))
    if terms.revolves:
        _check_limit(terms, amended)
    else:
        _check_business_credit(terms, amended)


def check_event(event: Event) -> None:
    """Raises `EventForbidden`. Whether the facility allows the event shows only in a replay."""
    try:
        _check_fields(event)
    except Forbidden as error:
        raise EventForbidden.of(event, error) from None
