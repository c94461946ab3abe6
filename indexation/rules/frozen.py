"""A calculation as JSON data and back, so that a request keeps exactly what it was made on."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from core import codec
from core.steps import Step
from indexation.rules.kinds import rule_of
from indexation.rules.results import Result
from indexation.rules.terms import AnyTerms, Facts

Data = Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class Calculation:
    terms: AnyTerms
    facts: Facts
    result: Result


def freeze(calculation: Calculation) -> dict[str, Any]:
    data: dict[str, Any] = codec.dump(calculation)
    return data


def thaw(data: Data) -> Calculation:
    rule = rule_of(data["terms"]["kind"])
    return Calculation(
        codec.restore(rule.terms_type, data["terms"]),
        codec.restore(Facts, data["facts"]),
        codec.restore(rule.result_type, data["result"]),
    )


def thaw_step(data: Data) -> Step:
    """Its values stay as JSON data, which is how they are worded."""
    return codec.restore(Step, data)
