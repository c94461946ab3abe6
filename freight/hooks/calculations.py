"""`calculate caf`."""

from collections.abc import Mapping
from dataclasses import fields
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from core.api.fields import DayField, MonthField, NumberField, StepSerializer, StrictSerializer
from core.calculations import CALCULATIONS, Calculation
from core.models import Organisation
from core.sentences import worded
from freight.rules.averages import Averaging
from freight.rules.calculation import Reason, calculate
from freight.rules.factor import Terms, needs_base_year
from freight.rules.price import factor_month
from freight.selectors.tables import tables_for
from series.selectors import find_series, nbp_series_code


class CafTermsSerializer(StrictSerializer):
    base_rate = NumberField(12, 8, min_value=Decimal("0.00000001"), required=False, allow_null=True)
    cost_share_percent = NumberField(7, 4, min_value=0, max_value=100, required=False)
    averaging = serializers.ChoiceField([item.value for item in Averaging], required=False)
    rate = serializers.ChoiceField(["ask", "mid"], required=False)
    never_negative = serializers.BooleanField(required=False)


class CafRequestSerializer(StrictSerializer):
    currency = serializers.RegexField(
        r"^[A-Za-z]{3}$", error_messages={"invalid": _("Use three letters, such as EUR.")}
    )
    ordered_on = DayField()
    base_price = NumberField(18, 6, min_value=0)
    fuel_percent = NumberField(10, 6, min_value=-100, max_value=1000, default=None, allow_null=True)
    terms = CafTermsSerializer(required=False, allow_null=True)


class CafResultSerializer(StrictSerializer):
    reasons = serializers.ListField(child=serializers.ChoiceField([item.value for item in Reason]))
    month = MonthField()
    base_rate = serializers.CharField(allow_null=True)
    monthly_rate = serializers.CharField(allow_null=True)
    caf_percent = serializers.CharField(allow_null=True)
    currency_adjustment = serializers.CharField(allow_null=True)
    fuel_adjustment = serializers.CharField(allow_null=True)
    real_price = serializers.CharField(allow_null=True)
    missing_days = serializers.ListField(child=serializers.DateField())
    steps = StepSerializer(many=True)
    warnings = StepSerializer(many=True)


def caf(request: Mapping[str, Any], organisation: Organisation | None) -> dict[str, object]:
    currency, month = request["currency"].upper(), factor_month(request["ordered_on"])
    terms = Terms(**request.get("terms") or {})
    series = find_series(nbp_series_code(terms.rate, currency))
    result = calculate(
        currency=currency,
        ordered_on=request["ordered_on"],
        base_price=request["base_price"],
        fuel_percent=request["fuel_percent"],
        terms=terms,
        tables=tables_for(
            series, currency, month, month, base_year=needs_base_year(currency, terms)
        ),
    )
    answer = {part.name: getattr(result, part.name) for part in fields(result)}
    return answer | {"steps": worded(result.steps), "warnings": worded(result.warnings)}


CALCULATIONS.add("caf", Calculation(CafRequestSerializer, CafResultSerializer, caf))
