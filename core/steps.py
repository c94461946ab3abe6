"""The working behind a result, as data. `core.sentences` turns it into sentences on display."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from datetime import date
from decimal import Decimal
from enum import Enum
from typing import Any

from core.dates import Month
from core.figures import Figure


@dataclass(frozen=True, slots=True)
class Step:
    """One step, warning or reason. `readings` are the codes of the readings it relied on."""

    code: str
    values: Mapping[str, object] = field(default_factory=dict)
    clause: str = ""
    figures: tuple[Figure, ...] = ()
    readings: tuple[str, ...] = ()


class Forbidden(Exception):
    """The contract's rules do not allow what was asked. `field` names the input at fault."""

    def __init__(self, step: Step, field: str | None = None) -> None:
        super().__init__(step, field)
        self.step = step
        self.field = field


def as_json(value: object) -> Any:
    """Steps, results and their values as JSON data: numbers as strings, dates in ISO."""
    match value:
        case Enum():
            return value.value
        case None | bool() | int() | str():
            return value
        case Decimal():
            return format(value, "f")
        case date():
            return value.isoformat()
        case Month():
            return str(value)
        case Mapping():
            return {str(key): as_json(item) for key, item in value.items()}
        case list() | tuple():
            return [as_json(item) for item in value]
    if is_dataclass(value):
        return {part.name: as_json(getattr(value, part.name)) for part in fields(value)}
    raise TypeError(f"{type(value).__name__} has no exact JSON form")
