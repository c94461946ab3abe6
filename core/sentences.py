"""Turns steps, readings, log entries and alerts (a code plus values) into sentences.

Each app registers its sentences in a `wording` module. A value's name decides its format:

    on, *_on              a day            percent, *_percent     a percentage, with its sign
    month, *_month        a month          *_label                the code of another sentence
    name, number, reason, text, code, currency, series, unit, reference, clause, and names that
    end in one of these   left as typed    anything else          a number where it is one

A list is formatted item by item. Integers stay integers, so `ngettext_lazy` can count them.
"""

import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from core import display
from core.registry import Registry
from core.steps import Forbidden, Step, as_json

Sentence = StrOrPromise | Callable[[Mapping[str, Any]], str]

SENTENCES: Registry[Sentence] = Registry("wording")

_TEXT = (
    "name",
    "number",
    "reason",
    "text",
    "code",
    "currency",
    "series",
    "unit",
    "reference",
    "clause",
)
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_LONGER = re.compile(r"[0-9]{4}(-Q[1-4])?")


class Unworded(RuntimeWarning):
    """The tests make this an error, so that a misspelt code or value is still noticed."""


def register(sentences: Mapping[str, Sentence]) -> None:
    """A sentence is a lazy `%(name)s` template, or a function of the formatted values."""
    for code, template in sentences.items():
        SENTENCES.add(code, template)


def _month(value: Any) -> str:
    """A quarter or a year stands in the month's place where the series has no months."""
    return display.period(value) if _LONGER.fullmatch(str(value)) else display.month(value)


def _formatted(name: str, value: Any) -> Any:
    if isinstance(value, list):
        return ", ".join(str(_formatted(name, item)) for item in value)
    if value is None:
        return "–"
    kind = name.rpartition("_")[2]
    by_kind: dict[str, Callable[[Any], str]] = {
        "on": display.day,
        "month": _month,
        "percent": display.percent,
        "label": sentence,
    }
    if kind in by_kind:
        return by_kind[kind](value)
    if kind not in _TEXT and isinstance(value, str) and _NUMBER.fullmatch(value):
        return display.number(value)
    return value


def known_sentence(code: str, values: Mapping[str, object] | None = None) -> str | None:
    """None if no sentence has this code, or if it needs a value that is not given."""
    formatted = {name: _formatted(name, value) for name, value in as_json(values or {}).items()}
    try:
        template = SENTENCES[code]
        return template(formatted) if callable(template) else template % formatted
    except KeyError:
        return None


def sentence(code: str, values: Mapping[str, object] | None = None) -> str:
    """Plain text, not HTML. Values may be live or as stored in JSON.

    A record may come from an app that has been removed. It is then shown as it was stored.
    """
    if (text := known_sentence(code, values)) is not None:
        return text
    warnings.warn(f"{code!r} cannot be worded from {sorted(values or ())}", Unworded, stacklevel=2)
    stored = "; ".join(f"{name}: {value}" for name, value in sorted(as_json(values or {}).items()))
    text = _("Recorded as “%(code)s”, for which there is no wording.") % {"code": code}
    return f"{text} ({stored})" if stored else text


def worded(steps: Iterable[Step | Mapping[str, Any]]) -> list[dict[str, Any]]:
    """Live or stored steps as JSON data, each with its `text` and `reading_texts`."""
    return [
        step
        | {
            "text": sentence(step["code"], step["values"]),
            "reading_texts": [sentence(code) for code in step["readings"]],
        }
        for step in as_json(list(steps))
    ]


def cited(figure: Mapping[str, Any]) -> str:
    """A step's figure with its period, base, source and publication day."""
    parts = [
        f"{figure['series']}, {display.period(figure['period'])}: {display.number(figure['value'])}"
        + (f" ({figure['base']} = 100)" if figure["base"] else "")
    ]
    if source := figure["source"]:
        name = sentence(f"source.{source}") if f"source.{source}" in SENTENCES else source
        parts.append(_("source: %(name)s") % {"name": name})
    if figure["published_on"]:
        template = (
            _("published on %(day)s")
            if figure["published_known"]
            else _("published on %(day)s (estimated)")
        )
        parts.append(template % {"day": display.day(figure["published_on"])})
    return "; ".join(parts)


def refusal(error: Forbidden) -> str:
    text = sentence(error.step.code, error.step.values)
    if not error.step.clause:
        return text
    return _("%(text)s (clause %(clause)s)") % {"text": text, "clause": error.step.clause}
