"""A calculation on a stored contract, of either kind."""

from typing import Any

from rest_framework import serializers

from core.steps import as_json
from indexation.api.calculations import IndexRatioResultSerializer, MonthValueSerializer
from indexation.hooks.calculations import answer
from indexation.rules.frozen import Calculation
from indexation.selectors.headline import headline


class RecalculationResultSerializer(IndexRatioResultSerializer):
    """An index ratio has `start` and `end`, an inflation excess `figure`."""

    headline = serializers.CharField()
    start = MonthValueSerializer(allow_null=True, required=False)
    end = MonthValueSerializer(allow_null=True, required=False)
    figure = MonthValueSerializer(allow_null=True, required=False)
    change_percent = serializers.CharField(allow_null=True, required=False)

    def to_representation(self, instance: Calculation) -> Any:
        terms, result = instance.terms, instance.result
        return as_json({"headline": headline(terms, result)} | answer(terms.kind, result))
