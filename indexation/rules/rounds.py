"""Where a clause stands after each recalculation, so that no stretch of the index counts twice."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from core.dates import Month
from core.money import round_half_up, trimmed
from indexation.rules.repricing import own_places
from indexation.rules.terms import Carried, Previous, Unanswered


@dataclass(frozen=True, slots=True)
class Settled:
    """A recalculation: signed here, made elsewhere (no amendment), or settled by a typed one."""

    signed_on: date
    end_month: Month | None
    amendment_id: int = 0
    keeps_start: bool = False
    is_typed: bool = False
    carried: Carried | None = None
    count: int = 1  # with the earlier ones that it stands for


@dataclass(frozen=True, slots=True)
class Round:
    previous: Previous | None = None
    # The amendments since the start index that kept it, whose rises the next one replaces.
    kept: tuple[int, ...] = ()
    unanswered: tuple[Unanswered, ...] = ()
    count: int = 0
    carried: Carried | None = None


def rounds(first_month: Month, events: Iterable[Settled | Unanswered]) -> list[Round]:
    """The first round, and the one after each recalculation."""
    found = [Round()]
    for event in sorted(events, key=lambda event: (event.signed_on, event.amendment_id)):
        last = found[-1]
        start = (last.previous and last.previous.index_month) or first_month
        if isinstance(event, Unanswered):
            found[-1] = replace(last, unanswered=(*last.unanswered, event))
            continue
        count, carried = last.count + event.count, event.carried or _carried(last.carried, event)
        if event.keeps_start:
            previous = Previous(event.signed_on, start, keeps_start=True)
            found.append(
                Round(previous, (*last.kept, event.amendment_id), last.unanswered, count, carried)
            )
        else:
            end = max(start, event.end_month or start) if event.is_typed else event.end_month
            found.append(Round(Previous(event.signed_on, end), count=count, carried=carried))
    return found


def _carried(last: Carried | None, event: Settled) -> Carried:
    """Of a recalculation that left only its day and its end month."""
    start, end = last.start_month if last else None, event.end_month
    if event.keeps_start:
        months = last.months if last else None
        return Carried(reviewed_on=event.signed_on, end_month=end, start_month=start, months=months)
    start = max(filter(None, (start, end)), default=None)
    return Carried(reviewed_on=event.signed_on, end_month=end, start_month=start)


class AgreedRate(NamedTuple):
    """One of an item's rates, as stored."""

    amount: Decimal
    places: int
    starts_on: date
    agreed_on: date
    amendment_id: int | None
    old_amount: Decimal | None
    group: str = ""  # the item's, as is the quantity
    quantity: Decimal | None = None


def base_rate(rates: Sequence[AgreedRate], from_first: bool, kept: Sequence[int] = ()) -> Decimal:
    """What the formula multiplies, of an item's rates in order.

    It has the most decimals that the item's rate ever had, so that they never shrink.
    """
    places = max(max(rate.places, own_places(trimmed(rate.amount))) for rate in rates)
    base = Fraction(rates[0 if from_first else -1].amount)
    for rate in () if from_first else rates:
        if rate.amendment_id in kept and rate.amount and rate.old_amount is not None:
            base *= Fraction(rate.old_amount) / Fraction(rate.amount)
    return round_half_up(base, places)


def unexplained_change(
    items: Iterable[Sequence[AgreedRate]], previous: Previous | None, made_elsewhere: bool
) -> date | None:
    """The first day since the last recalculation on which a rate changes without an amendment.

    After one `made_elsewhere`, the first such change is that recalculation's own.
    """
    days = {
        rate.starts_on
        for rates in items
        for before, rate in pairwise(rates)
        if rate.amendment_id is None and rate.amount != before.amount
    }
    since = sorted(day for day in days if not previous or day >= previous.signed_on)
    return next(iter(since[1:] if made_elsewhere else since), None)
