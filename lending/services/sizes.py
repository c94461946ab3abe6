"""Terms whose debt could outgrow the book's columns are refused before they are stored."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core import display
from core.terms import Unit, terms_of
from lending.models import EventStatus, Facility
from lending.models.columns import MOST_MONEY
from lending.rules.events import (
    Event,
    types_that,
)
from lending.rules.terms import Terms

# A debt that nobody pays stays in the book for some years after maturity.
_YEARS_UNPAID = 5
_INTEREST = ("fixed_percent", "rate_percent", "margin_percent")
_ON_TOP = ("spread_percent", "additional_interest_percent", "reservation_fee_percent")


def _values(subject: object) -> Iterator[tuple[str, object]]:
    if isinstance(subject, tuple):
        for item in subject:
            yield from _values(item)
    elif is_dataclass(subject):
        for part in fields(subject):
            yield part.name, (value := getattr(subject, part.name))
            yield from _values(value)


def check_size(terms: Terms, *events: Event) -> None:
    """The largest amount at the highest rates, left unpaid, must fit a column."""
    values = list(_values((terms, *events)))

    def most(*names: str) -> Decimal:
        found = (value for name, value in values if name in names and isinstance(value, Decimal))
        return max([Decimal(0), *found])

    percent = most(*_INTEREST) + sum(map(most, (*_ON_TOP, "fee_percent")))
    percent += 360 * most("default_interest_daily_percent")
    ends = (getattr(one, "maturity_on", None) for one in events)
    years = max([terms.maturity_on, *filter(None, ends)]).year - terms.in_force_on.year
    if most("amount") * (1 + percent / 100 * (years + _YEARS_UNPAID)) > MOST_MONEY:
        text = _(
            "At these rates the debt could grow past %(most)s, which is the most that Ratebook "
            "can keep. Check the amount and the rates."
        )
        raise ValidationError({"amount": text % {"most": display.money(MOST_MONEY)}})


def check_size_with(facility: Facility, event: Event) -> None:
    """An event that sets a rate is refused only if it is what makes the facility too large."""
    kind: type = type(event)
    if not any(declared.term.unit is Unit.PERCENT for declared in terms_of(kind).values()):
        return
    amendments = types_that(lambda one: one.is_amendment)
    rows = facility.events.filter(status=EventStatus.BOOKED, type__in=amendments)
    amended = [row.event for row in rows]
    try:
        check_size(facility.terms, *amended)
    except ValidationError:
        return
    check_size(facility.terms, *amended, event)
