"""What the second person is shown. It is stored as data and worded in each reader's language."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Choices, Model
from django.utils import formats, timezone
from django.utils.functional import Promise
from django.utils.text import capfirst
from django.utils.translation import gettext, gettext_lazy

from core import display
from core.dates import Month
from core.money import trimmed
from core.sentences import sentence
from core.steps import Step, as_json


@dataclass(frozen=True)
class Change:
    """One line of a proposal.

    Each part is a user's text, a lazy string, a `Step`, a number, a day, a month, a yes or no, a
    choice, a row, a list of these, or None. With a `currency`, numbers are shown as money.
    """

    label: object
    old: object = None
    new: object = None
    currency: str = ""


@dataclass(frozen=True)
class Description:
    """`subject` is the saved record concerned. `name` stands in for it, or says more."""

    subject: Model | None
    changes: Sequence[Change]
    name: str = ""


class WordedChange(NamedTuple):
    label: str
    old: str
    new: str


def edits(row: Model, values: Mapping[str, object], *, is_new: bool = False) -> list[Change]:
    """What setting these fields of the row would change. With `is_new`, every value given."""
    found = []
    for name, new in values.items():
        field: Any = row._meta.get_field(name)
        old = None if is_new else getattr(row, name)
        if old != new and not (is_new and new == ""):
            if field.choices:
                labels = dict(field.flatchoices)
                old, new = labels.get(old, old), labels.get(new, new)
            if name.endswith("month"):
                old, new = (Month.of(one) if isinstance(one, date) else one for one in (old, new))
            found.append(Change(field.verbose_name, old, new))
    return found


def _stored(value: object, currency: str = "") -> dict[str, Any]:
    match value:
        case None:
            return {}
        case bool():
            return _stored(gettext_lazy("Yes") if value else gettext_lazy("No"))
        case Choices():
            return _stored(value.label)
        case Promise():
            return {"message": str(value)}
        case Step():
            return {"code": value.code, "values": as_json(value.values)}
        case Decimal():
            return {"number": as_json(trimmed(value, 0)), "currency": currency}
        case Month():
            return {"month": str(value)}
        case datetime():
            return {"moment": value.isoformat()}
        case date():
            return {"day": value.isoformat()}
        case list() | tuple():
            return {"items": [_stored(item, currency) for item in value]}
    return {"text": str(value)}


def stored_change(change: Change) -> dict[str, Any]:
    """Call it with English active, so that a lazy string gives the key of its translations."""
    return {
        "label": _stored(change.label),
        "old": _stored(change.old, change.currency),
        "new": _stored(change.new, change.currency),
    }


def _worded(stored: Mapping[str, Any]) -> str:
    match stored:
        case {"message": message} if message:
            return gettext(message)
        case {"code": code, "values": values}:
            return sentence(code, values)
        case {"number": number, "currency": currency}:
            return display.money(number, currency) if currency else display.number(number)
        case {"moment": moment}:
            local = timezone.localtime(datetime.fromisoformat(moment))
            return formats.date_format(local, "DATETIME_FORMAT")
        case {"month": month}:
            return display.month(month)
        case {"day": day}:
            return display.day(day)
        case {"items": items}:
            return ", ".join(map(_worded, items))
    return str(stored.get("text", ""))


def worded_change(stored: Mapping[str, Any]) -> WordedChange:
    label = _worded(stored["label"])
    if "message" in stored["label"]:
        label = capfirst(label)
    return WordedChange(label, _worded(stored["old"]), _worded(stored["new"]))
