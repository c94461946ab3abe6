"""A term's row on a page or in a document."""

from collections.abc import Iterable
from dataclasses import is_dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from core import display
from core.dates import Month
from core.money import trimmed
from core.term_fields.labels import translated
from core.terms import Choice, Declared, Unit, terms_of


def shown(declared: Declared, value: Any, currency: str = "") -> str:
    """A percentage is a bare number, since its label carries the sign."""
    term = declared.term
    match value:
        case tuple() | list():
            return "; ".join(shown(declared, entry, currency) for entry in value)
        case bool():
            return str(translated(term.answers[value])) if term.answers else _yes_or_no(value)
        case Choice():
            return str(translated(value.label))
        case Decimal() if term.unit is Unit.MONEY:
            return display.money(value, currency)
        case Decimal() if term.unit is Unit.SHARE:
            return display.percent(trimmed(value * 100))
        case Decimal() | int():
            return display.number(value)
        case date() | Month():
            return display.period(value)
    if is_dataclass(value):
        return ", ".join(text for _label, text in rows(value, currency=currency))
    return "" if value is None else str(value)


def _yes_or_no(value: bool) -> str:
    return _("yes") if value else _("no")


def rows(
    terms: object, names: Iterable[str] | None = None, *, currency: str = ""
) -> list[tuple[str, str]]:
    """The label and the value of each term that has one."""
    cls: type = type(terms)
    declared = terms_of(cls)
    return [
        (str(translated(declared[name].term.label)), text)
        for name in (declared if names is None else names)
        if (text := shown(declared[name], getattr(terms, name), currency))
    ]
