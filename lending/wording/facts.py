"""Terms and events as labelled facts, in the reader's language."""

from collections.abc import Iterator
from dataclasses import fields
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django_stubs_ext import StrOrPromise

from core import display
from core.money import trimmed
from lending.models import labels
from lending.rules.events import Arrear, EarlyExit, Event
from lending.rules.fixing import is_overnight
from lending.rules.terms import DatedAmount, FixingLag, Group, Interest, Terms
from lending.wording.field_labels import FIELDS

Fact = tuple[StrOrPromise, list[str]]

_CHOICES = {
    "product": labels.PRODUCTS,
    "method": labels.METHODS,
    "kind": labels.KINDS,
    "channel": labels.CHANNELS,
    "instrument": labels.INSTRUMENTS,
    "fee_timing": labels.FEE_TIMINGS,
    "allocation": labels.GROUPS,
}
_SAID_WITH_THE_AMOUNT = ("id", "is_booked", "currency")


def rate(percent: Decimal | None) -> str:
    return "–" if percent is None else display.percent(trimmed(percent, 2))


def order_of(groups: tuple[Group, ...]) -> str:
    return " → ".join(str(labels.GROUPS[group]) for group in groups)


def _period(interest: Interest) -> str:
    if is_overnight(interest):
        return _("Fixed anew each day")
    if days := interest.period_days:
        text = ngettext(
            "Fixed for %(count)s day at a time", "Fixed for %(count)s days at a time", days
        )
        return text % {"count": days}
    months = interest.period_months or 0
    text = ngettext(
        "Fixed for %(count)s month at a time", "Fixed for %(count)s months at a time", months
    )
    return text % {"count": months}


def _from(on: date, what: str) -> str:
    return _("%(what)s from %(on)s") % {"what": what, "on": display.day(on)}


def _interest(interest: Interest) -> Iterator[str]:
    if interest.fixed_percent is not None:
        yield _("Fixed at %(rate)s") % {"rate": rate(interest.fixed_percent)}
        yield from (_from(change.on, rate(change.fixed_percent)) for change in interest.changes)
        return
    yield f"{interest.series} + {rate(interest.margin_percent)}"
    yield _period(interest)
    if interest.fixing_lag is FixingLag.BUSINESS:
        yield str(labels.FIXING_LAGS[interest.fixing_lag])
    if successor := interest.successor:
        yield _from(successor.on, f"{successor.series} + {rate(successor.spread_percent)}")


def _lines(name: str, value: Any) -> Iterator[str]:
    match value:
        case ():
            yield "–"
        case tuple():
            for item in value:
                yield from _lines(name, item)
        case Interest():
            yield from _interest(value)
        case DatedAmount():
            yield f"{display.day(value.on)}: {display.money(value.amount)}"
        case Arrear():
            kind = labels.KINDS[value.kind]
            yield f"{display.day(value.on)}: {display.money(value.amount)}, {kind}"
        case date():
            yield display.day(value)
        case bool():
            yield _("Yes")
        case Decimal():
            yield display.money(value)
        case _:
            yield str(_CHOICES[name][value] if name in _CHOICES else value)


def facts_of(subject: Terms | Event, currency: str) -> list[Fact]:
    """Every field that does not have its default. `currency` is that of its amount."""
    found: list[Fact] = []
    leading = ("on", "amount") if isinstance(subject, EarlyExit) else ()
    for field in sorted(fields(subject), key=lambda field: field.name not in leading):
        value = getattr(subject, field.name)
        if field.name == "amount" and value is not None:
            found.append((FIELDS["amount"], [display.money(value, currency)]))
        elif value != field.default and field.name not in _SAID_WITH_THE_AMOUNT:
            found.append((FIELDS[field.name], list(_lines(field.name, value))))
    return found
