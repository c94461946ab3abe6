"""The request and result of `calculate price-formula`."""

from decimal import Decimal
from typing import Any

from rest_framework import serializers

from core.api.fields import DayField, MonthField, NumberField, StepSerializer, StrictSerializer
from core.term_fields.serializers import serializer_field, serializer_fields
from core.terms import terms_of
from indexation.api.calculations import MovedSerializer
from indexation.api.scope import FRACTION, ScopeSerializer
from indexation.rules.formula.terms import MOST_REVIEWS, FormulaTerms
from indexation.rules.limits import MOST_RATES
from indexation.rules.results import Reason

# Terms that a request gives beside `terms`, not inside it.
OUTER_TERMS = ("components", "groups")

_MOST_GIVEN = 1200
_DECLARED = terms_of(FormulaTerms)

FormulaTermsSerializer = type(
    "FormulaTermsSerializer",
    (StrictSerializer,),
    serializer_fields(FormulaTerms, [name for name in _DECLARED if name not in OUTER_TERMS]),
)


def _day(help_text: str) -> DayField:
    return DayField(required=False, allow_null=True, help_text=help_text)


def _rates(help_text: str) -> serializers.ListField:
    rate = NumberField(21, 8, min_value=Decimal(0))
    return serializers.ListField(
        child=rate, max_length=MOST_RATES, required=False, help_text=help_text
    )


def _numbers(**kwargs: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **kwargs)


class FormulaOccasionSerializer(StrictSerializer):
    on = _day("The review's day. Only typed figures need none.")
    amount = NumberField(15, 2, required=False, allow_null=True, help_text="Of a payment.")
    period_ends_on = _day("Of a payment. The end month then counts from this day.")
    group = serializers.CharField(
        max_length=100,
        allow_blank=True,
        required=False,
        help_text="Whose formula a payment follows.",
    )


class FormulaWindowSerializer(StrictSerializer):
    month = MonthField()
    length = serializers.IntegerField(
        min_value=1, max_value=60, required=False, help_text="Of a mean that ends with the month."
    )


class FormulaAppliedSerializer(StrictSerializer):
    group = serializers.CharField(max_length=100, allow_blank=True, default="")
    percent = serializers.RegexField(
        f"^-?{FRACTION}",
        help_text="A decimal, or an exact fraction such as 100/3.",
    )


class FormulaPastSerializer(StrictSerializer):
    reviews = serializers.IntegerField(
        min_value=0, max_value=MOST_REVIEWS, help_text="How many have qualified."
    )
    on = DayField(help_text="The last one's day.")
    signed_on = _day("Its signing. Left out, the same day.")
    end = FormulaWindowSerializer(allow_null=True)
    next_start = FormulaWindowSerializer(
        allow_null=True, help_text="Under `base: previous`. Null is the first start."
    )
    applied = FormulaAppliedSerializer(many=True, required=False)


class GivenFigureSerializer(StrictSerializer):
    period = serializers.RegexField(r"^[12][0-9]{3}(-(0[1-9]|1[0-2]|Q[1-4]))?\Z")
    value = NumberField(45, 30, min_value=Decimal("1e-10"))
    base = serializers.IntegerField(min_value=1, max_value=9999, required=False, allow_null=True)


class GivenSeriesSerializer(StrictSerializer):
    series = serializers.CharField(max_length=50)
    is_relative = serializers.BooleanField(default=False, help_text="The period before is 100.")
    is_mean = serializers.BooleanField(default=False, help_text="Monthly means of dated prices.")
    values = GivenFigureSerializer(many=True, max_length=_MOST_GIVEN)  # type: ignore[call-arg]


class LatestMonthSerializer(StrictSerializer):
    by = DayField()
    month = MonthField(help_text="The last that every series had published by that day.")


class PriceFormulaSerializer(StrictSerializer):
    components = serializer_field(_DECLARED["components"])
    groups = serializer_field(_DECLARED["groups"])
    terms = FormulaTermsSerializer(required=False, allow_null=True)
    rates = _rates("As first agreed.")
    base_rates = _rates("What a single review multiplies, where that is not the first rates.")
    rates_in_force = _rates("Before a single review. A late supplier's rise no higher.")
    rate_codes = serializers.ListField(
        child=serializers.CharField(max_length=300, allow_blank=True),
        max_length=MOST_RATES,
        required=False,
        help_text="What each rate is for. Only a reader needs them.",
    )
    rate_groups = serializers.ListField(
        child=serializers.CharField(max_length=100, allow_blank=True),
        max_length=MOST_RATES,
        required=False,
        help_text="The group of each rate. An empty name is the main formula.",
    )
    contract_value = NumberField(15, 2, min_value=Decimal(0), required=False, allow_null=True)
    starts_on = _day("Stands for each of the next three days that is not given.")
    tender_on = _day("The tender deadline, or the opening of bids.")
    concluded_on = _day("The contract's conclusion.")
    in_force_on = _day("Its entry into force.")
    ends_on = _day("Its last day.")
    due_on = _day("The day by which the supplier should have finished.")
    reviews = FormulaOccasionSerializer(many=True, required=False, max_length=MOST_REVIEWS)  # type: ignore[call-arg]
    until = _day("For a schedule or a crossing, in place of `reviews`.")
    scope = ScopeSerializer(
        required=False, allow_null=True, help_text="Of a fixed price or an estimate."
    )
    past = FormulaPastSerializer(
        required=False, allow_null=True, help_text="Earlier reviews of rates, as agreed."
    )
    figures = GivenSeriesSerializer(
        many=True, required=False, help_text="In place of the stored series."
    )
    latest = LatestMonthSerializer(many=True, required=False, help_text="Goes with `figures`.")


class FormulaLevelSerializer(StrictSerializer):
    month = MonthField(allow_null=True)
    value = serializers.CharField()


class FormulaPartSerializer(StrictSerializer):
    series = serializers.CharField(allow_blank=True)
    weight = serializers.CharField()
    start = FormulaLevelSerializer()
    end = FormulaLevelSerializer()
    ratio = serializers.CharField()
    term = serializers.CharField()


class FormulaGroupResultSerializer(StrictSerializer):
    name = serializers.CharField()
    factor = serializers.CharField()
    change_percent = serializers.CharField()
    components = FormulaPartSerializer(many=True)
    applied_percent = serializers.CharField(required=False)


class FormulaCorrectionSerializer(StrictSerializer):
    payment_on = DayField()
    amount = serializers.CharField()
    was_percent = serializers.CharField()
    now_percent = serializers.CharField()
    difference = serializers.CharField()


class FormulaReviewSerializer(StrictSerializer):
    on = DayField(allow_null=True)
    eligible = serializers.BooleanField()
    reasons = serializers.ListField(child=serializers.ChoiceField([str(item) for item in Reason]))
    factor = serializers.CharField(required=False)
    change_percent = serializers.CharField(required=False)
    components = FormulaPartSerializer(many=True, required=False)
    groups = FormulaGroupResultSerializer(many=True, required=False)
    applied_percent = serializers.CharField(required=False)
    rates = _numbers(required=False)
    contract_value = serializers.CharField(required=False, allow_null=True)
    moved = MovedSerializer(required=False)
    adjustment = serializers.CharField(required=False, help_text="With its corrections.")
    corrections = FormulaCorrectionSerializer(many=True, required=False)
    provisional = serializers.BooleanField(required=False)
    cap_left = serializers.CharField(required=False, allow_null=True)
    steps = StepSerializer(many=True)
    warnings = StepSerializer(many=True)


class PriceFormulaResultSerializer(StrictSerializer):
    reviews = FormulaReviewSerializer(many=True)
