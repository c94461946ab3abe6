"""What stays of a price and what may move, as `calculate price-formula` takes it."""

from decimal import Decimal
from typing import Any

from rest_framework import serializers

from core.api.fields import DayField, NumberField, StrictSerializer

# A decimal, or an exact fraction such as 100/3.
FRACTION = r"[0-9]{1,4000}(\.[0-9]{1,30}|/[1-9][0-9]{0,3999})?\Z"


def _money(**options: Any) -> NumberField:
    return NumberField(15, 2, **options)


def _group() -> serializers.CharField:
    return serializers.CharField(max_length=100, allow_blank=True, default="")


def _place(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=0, help_text="Among `rates`, from 0.", **options)


class ScopeRisesSerializer(StrictSerializer):
    to_base = serializers.RegexField(
        f"^{FRACTION}", help_text="Takes an amount back to the prices that are multiplied."
    )
    to_first = serializers.RegexField(f"^{FRACTION}", help_text="And to the first prices.")


class ScopeLineSerializer(StrictSerializer):
    name = serializers.CharField(max_length=300)
    group = _group()
    place = _place(allow_null=True)
    stays = _money(required=False)
    left = _money(help_text="At the prices in force.")
    quantity = NumberField(19, 4, required=False, allow_null=True, help_text="Null: a lump sum.")
    rises = ScopeRisesSerializer(required=False)
    most_rate = NumberField(21, 8, required=False, allow_null=True, help_text="Of a late order.")


class ScopeLateSerializer(StrictSerializer):
    place = _place()
    name = serializers.CharField(max_length=300)
    due_on = DayField()


class ScopeOpenSerializer(StrictSerializer):
    group = _group()
    is_late = serializers.BooleanField(default=False)


class ScopeSerializer(StrictSerializer):
    value = _money(min_value=Decimal(0), allow_null=True, help_text="The contract's, in force.")
    stays = _money(min_value=Decimal(0), help_text="All that is accepted, or ordered.")
    is_stated = serializers.BooleanField(default=True, help_text="False: `stays` was counted.")
    counted_on = DayField()
    by_acceptance = serializers.BooleanField(default=True)
    on_delivery = serializers.BooleanField(default=True)
    is_fixed_price = serializers.BooleanField(required=False)
    lines = ScopeLineSerializer(many=True, required=False)
    late_orders = ScopeLineSerializer(many=True, required=False)
    late = ScopeLateSerializer(many=True, required=False)
    open_groups = ScopeOpenSerializer(
        many=True, required=False, help_text="On which the rest of the value may be spent."
    )
    has_open_unindexed = serializers.BooleanField(required=False)
    by_item = _money(required=False, help_text="Of `stays`, what is on record for an item.")
    by_amount = _money(required=False, help_text="Of `stays`, what is for the whole contract.")
    rises = ScopeRisesSerializer(required=False)
    first_known = serializers.BooleanField(required=False)
