"""A calculation as JSON data and back, so that a request keeps exactly what it was made on."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from core.dates import Month
from core.figures import Figure
from core.steps import Step, as_json
from indexation.rules.results import Objection, Reason, Result
from indexation.rules.terms import Facts, KeptValue, Kind, Previous, Release, Terms, Unanswered

Data = Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class Calculation:
    terms: Terms
    facts: Facts
    result: Result


def freeze(calculation: Calculation) -> dict[str, Any]:
    applied = calculation.result.applied
    data: dict[str, Any] = as_json(
        replace(calculation, result=replace(calculation.result, applied=None))
    )
    data["result"]["applied"] = None if applied is None else str(applied)
    return data


def thaw(data: Data) -> Calculation:
    """The values inside steps stay as JSON data, which is how they are worded."""
    return Calculation(
        Terms(**_read(data["terms"])),
        Facts(**_read(data["facts"])),
        Result(**_read(data["result"])),
    )


def thaw_step(data: Data) -> Step:
    figures = tuple(map(_figure, data["figures"]))
    return Step(data["code"], data["values"], data["clause"], figures, tuple(data["readings"]))


def _figure(data: Data) -> Figure:
    return Figure(**_read(data))


def _read(data: Data) -> dict[str, Any]:
    return {name: None if value is None else _reader(name)(value) for name, value in data.items()}


def _each(read: Callable[[Any], object]) -> Callable[[Any], object]:
    return lambda items: tuple(map(read, items))


_BY_NAME: dict[str, Callable[[Any], object]] = {
    "kind": Kind,
    "applied": Fraction,
    "period": Month.parse,
    "start": _figure,
    "end": _figure,
    "previous": lambda data: Previous(**_read(data)),
    "confirmed": lambda data: Release(**_read(data)),
    "doubt": lambda data: Release(**_read(data)),
    "awaited": lambda data: Release(**_read(data)),
    "kept_values": _each(lambda data: KeptValue(**_read(data))),
    "unanswered": _each(lambda data: Unanswered(**_read(data))),
    "fault": thaw_step,
    "rates": _each(Decimal),
    "rates_in_force": _each(Decimal),
    "steps": _each(thaw_step),
    "warnings": _each(thaw_step),
    "objections": _each(lambda data: Objection(Reason(data["reason"]), thaw_step(data["step"]))),
}
_BY_ENDING: dict[str, Callable[[Any], object]] = {
    "on": date.fromisoformat,
    "month": Month.parse,
    "percent": Decimal,
    "value": Decimal,
    "level": Decimal,
}


def _reader(name: str) -> Callable[[Any], object]:
    return _BY_NAME.get(name) or _BY_ENDING.get(name.rpartition("_")[2], lambda value: value)
