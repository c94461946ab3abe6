"""A calculation on a stored contract, of any kind."""

from typing import Any

from rest_framework import serializers

from core.api.fields import DayField
from core.sentences import worded
from core.steps import as_json
from indexation.api.calculations import IndexRatioResultSerializer, MonthValueSerializer
from indexation.api.formula import FormulaGroupResultSerializer, FormulaPartSerializer
from indexation.rules.frozen import Calculation
from indexation.rules.kinds import rule_of
from indexation.rules.results import Result, reported
from indexation.rules.scope import Moved
from indexation.selectors.headline import headline


def moved_answer(moved: Moved) -> dict[str, object]:
    parts = [
        {
            "item": part.item_id,
            "name": part.name,
            "group": part.group,
            "stays": part.stays,
            "left": part.left,
            "applied_percent": None if part.percent is None else reported(part.percent),
            "held": part.held,
            "new_left": part.new_left,
            "new_price": part.new_price,
        }
        for part in moved.parts
    ]
    return {"counted_on": moved.counted_on, "parts": parts}


def answer(kind: str, result: Result) -> dict[str, object]:
    """A result in the shape that the command prints and the API sends."""
    rule = rule_of(kind)
    shown: dict[str, object] = {
        "eligible": result.eligible,
        "reasons": result.reasons,
        "earliest_on": result.earliest_on,
        **rule.answer(result),
    }
    if result.eligible:
        shown |= {"applied_percent": result.applied_percent, "rates": result.rates}
    if result.eligible and rule.recalculates_value:
        shown["contract_value"] = result.contract_value
    if result.moved:
        shown["moved"] = moved_answer(result.moved)
    return shown | {
        "rise_level": result.rise_level,
        "fall_level": result.fall_level,
        "steps": worded(result.steps),
        "warnings": worded(result.warnings),
    }


class RecalculationResultSerializer(IndexRatioResultSerializer):
    """An index ratio has `start` and `end`, an inflation excess `figure`.

    A price formula has `reviewed_on`, `factor`, `components` and `groups`.
    """

    headline = serializers.CharField()
    start = MonthValueSerializer(allow_null=True, required=False)
    end = MonthValueSerializer(allow_null=True, required=False)
    figure = MonthValueSerializer(allow_null=True, required=False)
    change_percent = serializers.CharField(allow_null=True, required=False)
    reviewed_on = DayField(required=False)
    factor = serializers.CharField(required=False)
    components = FormulaPartSerializer(many=True, required=False)
    groups = FormulaGroupResultSerializer(many=True, required=False)

    def to_representation(self, instance: Calculation) -> Any:
        terms, result = instance.terms, instance.result
        return as_json({"headline": headline(terms, result)} | answer(terms.kind, result))
