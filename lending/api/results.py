"""What replays find, as JSON. Amounts are in the facility's currency unless they name another."""

from collections.abc import Iterable
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core import errors
from core.api.fields import DayField, NumberField, StepSerializer, StrictSerializer
from core.sentences import worded
from core.steps import Step
from lending.api.base import amount
from lending.api.loan_requests import TermsSerializer
from lending.rules.results import Flow, Instrument, Kind, Standing
from lending.selectors import Outlook
from lending.selectors.presentation import cautions
from lending.selectors.previews import Effect


def _one_of(values: Iterable[str]) -> serializers.ChoiceField:
    return serializers.ChoiceField([str(value) for value in values])


@extend_schema_field(StepSerializer(many=True))
class StepsField(serializers.Field[Any, Any, Any, Any]):
    def to_representation(self, value: Iterable[Step]) -> list[dict[str, Any]]:
        return worded(value)


class LoanOwedSerializer(StrictSerializer):
    kind = _one_of(Kind)
    amount = amount()
    currency = serializers.CharField()


class LoanDueSerializer(LoanOwedSerializer):
    on = DayField()


class LoanExplainedDueSerializer(LoanDueSerializer):
    projected = serializers.BooleanField()
    steps = StepsField()


class LoanMovementSerializer(StrictSerializer):
    flow = _one_of(Flow)
    amount = amount()
    currency = serializers.CharField()
    steps = StepsField()


class LoanRowSerializer(StrictSerializer):
    on = DayField()
    principal = amount()
    interest = amount()
    fees = amount()
    balance = amount(help_text="Principal that is not due yet, after this day.")


class LoanRateSerializer(StrictSerializer):
    on = DayField()
    rate_percent = NumberField()
    standing = _one_of(Standing)
    series = serializers.CharField(allow_null=True)
    figure_on = DayField(allow_null=True)
    benchmark_percent = NumberField(allow_null=True)


class LoanExplainedRateSerializer(LoanRateSerializer):
    steps = StepsField()


class LoanDoubtSerializer(StrictSerializer):
    """A figure that is not stored. Amounts from `on` are estimates, or unreliable if `missing`."""

    on = DayField()
    standing = _one_of(Standing)
    series = serializers.CharField()
    figure_on = DayField()


class LoanObligationSerializer(StrictSerializer):
    reference = serializers.CharField()
    instrument = _one_of(Instrument)
    currency = serializers.CharField()
    issued_on = DayField()
    ends_on = DayField()
    reserved = amount()
    cover = amount()
    amount = amount()


class LoanPositionSerializer(StrictSerializer):
    on = DayField()
    limit = amount()
    outstanding = amount()
    unused = amount()
    reserved = amount()
    cover = amount()
    rate_percent = NumberField(allow_null=True)
    instalment = amount(allow_null=True)
    unpaid = LoanDueSerializer(many=True)
    default_interest = amount(help_text="Run up before this day, and not in `unpaid`.")
    accrued = serializers.DictField(child=amount(), help_text="By kind: earned and not due yet.")
    advance = serializers.DictField(child=amount(), help_text="By currency: all money held.")
    owed_back = serializers.DictField(
        child=amount(), help_text="By currency: the part of `advance` that is to be refunded."
    )
    overrun = amount(help_text="The part of `unpaid` that went beyond the limit.")
    obligations = LoanObligationSerializer(many=True)
    is_finished = serializers.BooleanField()


class LoanScheduleSerializer(StrictSerializer):
    rows = LoanRowSerializer(many=True)
    fixings = LoanRateSerializer(many=True)
    doubts = LoanDoubtSerializer(many=True)


class LoanOutlookSerializer(StrictSerializer):
    position = LoanPositionSerializer(source="past.position")
    terms = TermsSerializer(source="past.terms", help_text="As amended.")
    past = LoanScheduleSerializer()
    future = LoanScheduleSerializer(help_text="Paid on time, with nothing more paid out.")
    refusal = serializers.SerializerMethodField(
        help_text="Why an event that was agreed ahead can no longer happen, and is left out."
    )

    def get_refusal(self, outlook: Outlook) -> str | None:
        return errors.message(outlook.refusal) if outlook.refusal else None


class LoanWorkingSerializer(StrictSerializer):
    on = DayField()
    fixing = LoanExplainedRateSerializer(allow_null=True)
    dues = LoanExplainedDueSerializer(many=True)
    movements = LoanMovementSerializer(many=True)
    remarks = StepsField()


class LoanQuoteSerializer(StrictSerializer):
    on = DayField()
    lines = LoanOwedSerializer(many=True)
    totals = serializers.DictField(child=amount(), help_text="By currency, less any advance.")
    owed_back = serializers.DictField(child=amount(), help_text="By currency: held beyond that.")
    obligations = LoanObligationSerializer(many=True, help_text="These stay in force.")
    doubts = LoanDoubtSerializer(many=True)
    steps = StepsField()


class LoanSideSerializer(StrictSerializer):
    position = LoanPositionSerializer()
    rows = LoanRowSerializer(many=True)
    doubts = LoanDoubtSerializer(many=True)


class LoanEffectSerializer(StrictSerializer):
    before = LoanSideSerializer()
    after = LoanSideSerializer()
    dues = LoanDueSerializer(many=True, help_text="That the entry itself makes due.")
    corrections = LoanDueSerializer(many=True, help_text="To dues that are posted already.")
    moved = LoanDueSerializer(many=True, help_text="Principal that an amendment makes not due.")
    steps = StepsField()
    warnings = serializers.SerializerMethodField(help_text="What the page's preview warns of.")

    def get_warnings(self, effect: Effect) -> list[str]:
        return list(cautions(self.context["entry"], effect)) if "entry" in self.context else []
