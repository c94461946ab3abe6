"""What every event of a facility has. The events themselves are in `lending.rules.events`.

A reversed event is simply left out of the replay. A day's events take effect in the order of
their `place_in_day` and then of their ids, whatever order they were entered in.
"""

import builtins
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, ClassVar, Self

from core.money import ZERO
from core.steps import Forbidden, Step
from core.terms import Term, Unit, terms_of
from core.terms import gettext_noop as _
from lending.rules.results import Position
from lending.rules.terms import LEAST_AMOUNT, Product, Terms

# By `type`. A class enters itself when it is defined.
EVENT_TYPES: dict[str, type["Event"]] = {}

DAY_OF_EVENT = Term(_("Date"))
AMOUNT = Term(_("Amount"), Unit.MONEY, least=LEAST_AMOUNT)
CURRENCY = Term(_("Currency"), Unit.CURRENCY)
ARREARS_ALLOWED = Term(_("Allowed although earlier dues are unpaid"))
EXCHANGE_RATE = Term(
    _("Exchange rate"),
    help=_("What one unit costs in the credit's currency. If empty, the bank's rate."),
    least=Decimal("0.00000001"),
    most=100_000,
    places=8,
)


@dataclass(frozen=True, kw_only=True)
class Event:
    """Each trait's default is the safe one, so a new type is right until it says otherwise."""

    type: ClassVar[str]  # in JSON and in the book, so never changed
    label: ClassVar[str]
    summary: ClassVar[str]  # the sentence above its form
    place_in_day: ClassVar[int]  # the lower goes first; no two types share one

    # In a replay
    products: ClassVar[tuple[Product, ...]] = tuple(Product)
    products_clause: ClassVar[str] = "1.26"  # cited to any other product
    # It tells what happened to money, so it and its reversal count whatever they do to the rest.
    is_fact: ClassVar[bool] = False
    may_be_coming: ClassVar[bool] = False  # it can be agreed ahead of its day
    may_precede_the_facility: ClassVar[bool] = False
    may_follow_the_end: ClassVar[bool] = False  # of a finished facility, with no caution
    settles_first: ClassVar[bool] = True  # money in hand pays what is due before it takes effect

    # In the book
    opens_the_book: ClassVar[bool] = False  # it is the first event, or there is none of it
    is_grant: ClassVar[bool] = False  # it answers an order, on the conditions precedent (2.1)
    is_amendment: ClassVar[bool] = False  # it has `new_terms`, and the price list's `fee` (6.6)
    adds_a_due: ClassVar[bool] = False  # of an amount, and in a currency, that staff chose
    goes_to_another_facility: ClassVar[bool] = False  # so it is never booked without approval
    is_in_guarantees_currency: ClassVar[bool] = False

    # Beside bank statements and in cautions
    pays_dues: ClassVar[bool] = False  # the customer's money, in the agreed order
    repays_principal: ClassVar[bool] = False  # the customer's money, principal first
    pays_out: ClassVar[bool] = False  # the bank's money
    pays_back: ClassVar[bool] = False  # money that the bank held for the customer

    # On pages
    place_in_menu: ClassVar[int] = 500
    not_offered_for: ClassVar[tuple[Product, ...]] = ()  # though the rules allow it there
    needs_guarantee: ClassVar[bool] = False
    needs_reason: ClassVar[bool] = False
    asked_first: ClassVar[tuple[str, ...]] = ()  # the fields that lead its form
    shown_first: ClassVar[tuple[str, ...]] = ()  # and its rows
    not_asked: ClassVar[tuple[str, ...]] = ()  # the fields that its form leaves out

    on: Annotated[date, DAY_OF_EVENT]
    id: str = ""  # the book's own; it becomes part of the keys of what the event causes
    is_booked: bool = False  # the book's own; see `as_booked`

    def __init_subclass__(cls) -> None:
        """A class without a `type` of its own is what several events share."""
        if not vars(cls).keys() & {"type", "place_in_day"}:
            return
        if fault := next(_faults(cls), None):
            raise TypeError(f"{cls.__name__} {fault}")
        EVENT_TYPES[cls.type] = cls

    def apply(self, run: Any) -> None:
        """Its rule. Raises `EventForbidden`. `run` is a `Run`, whose module imports this one."""
        raise NotImplementedError

    def carry_over(self, run: Any, opened_on: date) -> None:
        """Instead of `apply`, where it is dated on or before an opening balance."""
        raise EventForbidden(self, "on", "before_opening", on=opened_on)

    def as_booked(self) -> Self:
        """Notice, arrears, room and amounts were judged when it was booked, and it has happened.

        A payment that bounces later, a revised figure or a corrected rule cannot undo it.
        """
        return replace(self, is_booked=True)

    def as_entered(self) -> Self:
        return replace(self, id="", is_booked=False)

    @property
    def has_conditions(self) -> bool:
        """Whether anything is asked of it on entry that is not asked once it is booked."""
        return not self.is_fact

    @property
    def may_fix_rate(self) -> bool:
        """Whether it can call for the figure of a rate period that began long before."""
        return True

    @property
    def waits_for_the_close(self) -> bool:
        """Whether it takes effect only once the dues of its day's close are known."""
        return False

    @property
    def lasts_until(self) -> date | None:
        """A later day that a replay must reach for its sake, even past maturity."""
        return None

    @property
    def new_terms(self) -> Mapping[str, Any]:
        """The fields of `Terms` that it sets."""
        return {}

    @property
    def other_facility(self) -> str:
        """The number, where it `goes_to_another_facility`."""
        return ""

    @property
    def paid_in(self) -> Decimal:
        """What the lender's statement shows of it. Positive towards the lender."""
        return ZERO

    @property
    def moved_on_overdraft(self) -> Decimal | None:
        """What an overdraft's statement shows, a credit as positive. None for what is `paid_in`."""
        return None

    @classmethod
    def is_likely(cls, position: Position, terms: Terms) -> bool:
        """Whether it gets a button today. The others are listed, since they may be back-dated."""
        return False

    @classmethod
    def suggested(cls, position: Position) -> dict[str, Any]:
        """What its form starts with."""
        return {}

    @classmethod
    def own_fields(cls) -> list[str]:
        """The fields of its JSON form, which leaves out the book's own."""
        if "__dataclass_fields__" not in vars(cls):
            raise TypeError(f"{cls.__name__} lacks @dataclass(frozen=True, kw_only=True)")
        kind: builtins.type = cls
        return list(terms_of(kind))


def _faults(cls: type[Event]) -> Iterator[str]:
    own = vars(cls)
    yield from (f"lacks {n}" for n in ("type", "label", "summary", "place_in_day") if n not in own)
    if cls.apply is Event.apply:
        yield "lacks apply"
    known = {name for base in cls.__mro__ for name in vars(base).get("__annotations__", ())}
    for name, value in own.items():
        is_code = name.startswith("_") or hasattr(value, "__get__")
        if not is_code and name not in known and not any(hasattr(b, name) for b in cls.__bases__):
            yield f"sets {name}, which is no trait of an event"
    for other in EVENT_TYPES.values():
        for name in ("type", "place_in_day"):
            if own[name] == getattr(other, name):
                yield f"and {other.__name__} have the same {name}, {own[name]!r}"


def by_type(events: Iterable[Event]) -> dict[str, list[Event]]:
    found: dict[str, list[Event]] = {}
    for event in events:
        found.setdefault(event.type, []).append(event)
    return found


class EventForbidden(Forbidden):
    """The rules forbid `event`. `field` is one of that event's fields."""

    def __init__(
        self, event: Event, field: str, code: str, clause: str = "", /, **values: object
    ) -> None:
        super().__init__(Step(f"loan.refused.{code}", values, clause), field)
        self.event = event

    @classmethod
    def of(cls, event: Event, error: Forbidden) -> "EventForbidden":
        """The same refusal, laid at that event's door."""
        code = error.step.code.removeprefix("loan.refused.")
        return cls(event, error.field or "", code, error.step.clause, **error.step.values)
