"""The requests and results of `calculate index-ratio` and `calculate inflation-excess`."""

from decimal import Decimal
from typing import Any, ClassVar

from rest_framework import serializers

from core.api.fields import DayField, MonthField, NumberField, StepSerializer, StrictSerializer
from core.term_fields.serializers import serializer_fields
from indexation.rules import limits
from indexation.rules.results import Reason
from indexation.rules.terms import IndexRatioTerms, InflationExcessTerms

_ZERO = Decimal(0)


def _rates(**kwargs: Any) -> serializers.ListField:
    rate = NumberField(21, 8, min_value=_ZERO)
    return serializers.ListField(child=rate, max_length=limits.MOST_RATES, **kwargs)


class _Terms(StrictSerializer):
    """What is left out is as in the kind's standard terms."""

    declared: ClassVar[type]

    def get_fields(self) -> dict[str, Any]:
        return serializer_fields(self.declared, required=False)


class IndexRatioTermsSerializer(_Terms):
    declared = IndexRatioTerms


class InflationExcessTermsSerializer(_Terms):
    declared = InflationExcessTerms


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


class MovedPartSerializer(serializers.Serializer[Any]):
    item = serializers.IntegerField(allow_null=True, help_text="Null for the rest of the value.")
    name = serializers.CharField(allow_blank=True)
    group = serializers.CharField(allow_blank=True)
    stays = serializers.CharField()
    left = serializers.CharField()
    applied_percent = serializers.CharField(allow_null=True)
    held = serializers.BooleanField(help_text="By the total cap or the supplier's delay.")
    new_left = serializers.CharField()
    new_price = serializers.CharField()


class MovedSerializer(serializers.Serializer[Any]):
    """What was accepted or ordered by `counted_on` stays, and what is left moves."""

    counted_on = DayField()
    parts = MovedPartSerializer(many=True)


class IndexRatioResultSerializer(_Result):
    start = MonthValueSerializer(allow_null=True)
    end = MonthValueSerializer(allow_null=True)
    change_percent = serializers.CharField(allow_null=True)
    contract_value = serializers.CharField(required=False, allow_null=True)
    moved = MovedSerializer(required=False)


class InflationExcessResultSerializer(_Result):
    figure = MonthValueSerializer(allow_null=True)
    change_percent = serializers.CharField(required=False)
