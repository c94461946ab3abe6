"""Terms and events as labelled facts, in the reader's language."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django_stubs_ext import StrOrPromise

from core import display
from core.money import trimmed
from core.term_fields.labels import translated
from core.term_fields.rows import shown
from core.terms import Declared, terms_of
from lending.models import labels
from lending.rules.events import Arrear, Event
from lending.rules.fixing import is_overnight
from lending.rules.terms import DatedAmount, FixingLag, Group, Interest, Terms

Fact = tuple[StrOrPromise, list[str]]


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


def _lines(declared: Declared, value: Any) -> Iterator[str]:
    match value:
        case ():
            yield "–"
        case tuple():
            for item in value:
                yield from _lines(declared, item)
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
            yield _("Yes") if value else _("No")
        case Decimal():
            yield display.money(value)
        case _:
            yield shown(declared, value)


def facts_of(subject: Terms | Event, currency: str) -> list[Fact]:
    """Every field that does not have its default. `currency` is said with the amount."""
    found: list[Fact] = []
    kind: type = type(subject)
    terms = terms_of(kind)
    for name in dict.fromkeys([*getattr(subject, "shown_first", ()), *terms]):
        if name not in terms or name == "currency":
            continue
        declared, value = terms[name], getattr(subject, name)
        label = translated(declared.term.label)
        if name == "amount" and value is not None:
            found.append((label, [display.money(value, currency)]))
        elif value != declared.default:
            found.append((label, list(_lines(declared, value))))
    return found
