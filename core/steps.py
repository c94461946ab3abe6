"""The working behind a result, as data. `core.sentences` turns it into sentences on display."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from core.codec import dump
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
    return dump(value)
