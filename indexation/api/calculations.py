"""The requests and results of `calculate index-ratio` and `calculate inflation-excess`."""

from decimal import Decimal
from typing import Any

from rest_framework import serializers

from core.api.fields import DayField, MonthField, NumberField, StepSerializer, StrictSerializer
from indexation.rules import limits
from indexation.rules.results import Reason

_ZERO = Decimal(0)


def _months(least: int = 0) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=least, max_value=limits.MOST_MONTHS, required=False)


def _decimals(**kwargs: Any) -> serializers.IntegerField:
    return serializers.IntegerField(
        min_value=0, max_value=limits.MOST_DECIMALS, required=False, **kwargs
    )


def _percent(most: Decimal, **kwargs: Any) -> NumberField:
    return NumberField(8, 4, min_value=_ZERO, max_value=most, required=False, **kwargs)


def _rates(**kwargs: Any) -> serializers.ListField:
    rate = NumberField(21, 8, min_value=_ZERO)
    return serializers.ListField(child=rate, max_length=limits.MOST_RATES, **kwargs)


class _Terms(StrictSerializer):
    wait_months = _months()
    interval_months = _months()
    threshold_percent = _percent(limits.MOST_THRESHOLD)
    threshold_inclusive = serializers.BooleanField(required=False)
    change_decimals = _decimals(allow_null=True)
    rate_decimals = _decimals(
        allow_null=True, help_text="By default each rate keeps its own decimals, at least 2."
    )
    share_percent = _percent(Decimal(100))
    cap_percent = _percent(limits.MOST_CAP, allow_null=True)


class IndexRatioTermsSerializer(_Terms):
    start_month = MonthField(required=False, allow_null=True)


class InflationExcessTermsSerializer(_Terms):
    figure_month_number = _months(least=1)


class PreviousSerializer(StrictSerializer):
    signed_on = DayField()


class PreviousIndexSerializer(PreviousSerializer):
    index_month = MonthField()
    ordered_value = NumberField(
        15, 2, min_value=_ZERO, required=False, allow_null=True, help_text="Ordered by then."
    )


class ReleaseSerializer(StrictSerializer):
    """The day on which a month's figure came out."""

    month = MonthField()
    on = DayField()


class _Request(StrictSerializer):
    series = serializers.CharField(max_length=50)
    requested_on = DayField()
    ends_on = DayField(required=False, allow_null=True)
    rates = _rates()
    confirmed = ReleaseSerializer(required=False, allow_null=True)


class IndexRatioSerializer(_Request):
    concluded_on = DayField()
    previous = PreviousIndexSerializer(required=False, allow_null=True)
    contract_value = NumberField(15, 2, min_value=_ZERO, required=False, allow_null=True)
    ordered_value = NumberField(15, 2, min_value=_ZERO, required=False, allow_null=True)
    terms = IndexRatioTermsSerializer(required=False, allow_null=True)


class InflationExcessSerializer(_Request):
    in_force_on = DayField()
    previous = PreviousSerializer(required=False, allow_null=True)
    rates_in_force = _rates(required=False)
    terms = InflationExcessTermsSerializer(required=False, allow_null=True)


class MonthValueSerializer(StrictSerializer):
    month = MonthField()
    value = serializers.CharField()


class _Result(StrictSerializer):
    eligible = serializers.BooleanField()
    reasons = serializers.ListField(child=serializers.ChoiceField([str(item) for item in Reason]))
    earliest_on = DayField()
    applied_percent = serializers.CharField(required=False)
    rates = serializers.ListField(child=serializers.CharField(), required=False)
    rise_level = serializers.CharField(allow_null=True)
    fall_level = serializers.CharField(allow_null=True)
    steps = StepSerializer(many=True)
    warnings = StepSerializer(many=True)


class IndexRatioResultSerializer(_Result):
    start = MonthValueSerializer(allow_null=True)
    end = MonthValueSerializer(allow_null=True)
    change_percent = serializers.CharField(allow_null=True)
    contract_value = serializers.CharField(required=False, allow_null=True)


class InflationExcessResultSerializer(_Result):
    figure = MonthValueSerializer(allow_null=True)
    change_percent = serializers.CharField(required=False)
