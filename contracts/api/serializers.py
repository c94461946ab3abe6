from datetime import date
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from contracts import selectors
from contracts.forms.contracts import CONTRACT_FIELDS, PARTY_FIELDS
from contracts.forms.rates import ESTIMATE_FIELDS
from contracts.models import Amendment, Attachment, Contract, Order, Party, Rate, RateItem
from contracts.selectors.domains import Said
from core.api.fields import (
    DayField,
    MonthField,
    NumberField,
    OwnRowField,
    RowSerializer,
    StepSerializer,
    StrictSerializer,
)
from core.dates import Month
from core.models import Event
from core.sentences import worded

_LATE = "After this day the supplier is late by its own fault, and no later rise applies."


class PartySerializer(RowSerializer[Party]):
    class Meta:
        model = Party
        fields = ["id", *PARTY_FIELDS]


class ContractSerializer(RowSerializer[Contract]):
    value_now = NumberField(
        14, 2, read_only=True, allow_null=True, help_text="After the amendments that stand."
    )

    class Meta:
        model = Contract
        fields = ["id", *CONTRACT_FIELDS, "buyer", "seller", "value_now", "rates_version"]


class ContractDetailSerializer(ContractSerializer):
    ordered_value = serializers.SerializerMethodField()
    accepted_value = serializers.SerializerMethodField()

    class Meta(ContractSerializer.Meta):
        fields = [*ContractSerializer.Meta.fields, "ordered_value", "accepted_value"]

    def get_accepted_value(self, contract: Contract) -> str:
        return f"{selectors.accepted_value(contract):f}"

    def get_ordered_value(self, contract: Contract) -> str:
        return f"{selectors.ordered_value(contract):f}"


class TimelineEntrySerializer(RowSerializer[Event]):
    text = serializers.CharField(source="__str__")
    values = serializers.DictField()

    class Meta:
        model = Event
        fields = ["id", "recorded_at", "by", "code", "values", "text"]


class AttachmentSerializer(RowSerializer[Attachment]):
    class Meta:
        model = Attachment
        fields = ["id", "contract", "name", "size", "added_by", "added_at"]


class NewAttachmentSerializer(StrictSerializer):
    contract = OwnRowField[Contract](queryset=Contract.objects.all())
    file = serializers.FileField(max_length=255)


class RateItemChangeSerializer(StrictSerializer):
    name = serializers.CharField(max_length=300)
    code = serializers.CharField(max_length=100, required=False)
    unit = serializers.CharField(max_length=30, required=False, allow_blank=True)
    table = serializers.CharField(max_length=200, required=False, allow_blank=True)
    is_indexed = serializers.BooleanField(required=False)
    group = serializers.CharField(max_length=100, required=False, allow_blank=True)
    is_lump_sum = serializers.BooleanField(required=False)
    quantity = NumberField(13, 4, required=False, allow_null=True, help_text="In the estimate.")
    due_on = DayField(required=False, allow_null=True, help_text=_LATE)


class NewRateItemSerializer(RateItemChangeSerializer):
    contract = OwnRowField[Contract](queryset=Contract.objects.all())
    amount = NumberField(min_value=0, help_text="Its first rate, without VAT.")
    starts_on = DayField(required=False, help_text="By default, the day of the contract.")


class RateItemSerializer(RowSerializer[RateItem]):
    table = serializers.CharField(source="table.name", allow_blank=True)
    rate = NumberField(allow_null=True, help_text="In force on the day `on`, by default today.")

    class Meta:
        model = RateItem
        fields = [
            "id",
            "contract",
            "code",
            "name",
            "unit",
            "table",
            "is_indexed",
            "rate",
            *ESTIMATE_FIELDS,
        ]


class DatedRateSerializer(RowSerializer[Rate]):
    is_reversed = serializers.BooleanField(source="amendment.is_reversed", default=False)

    class Meta:
        model = Rate
        fields = ["id", "item", "amount", "starts_on", "amendment", "old_amount", "is_reversed"]


class NewDatedRateSerializer(StrictSerializer):
    item = OwnRowField[RateItem](queryset=RateItem.objects.all())
    amount = NumberField(min_value=0)
    starts_on = DayField()


class DayQuerySerializer(serializers.Serializer[Any]):
    on = DayField(required=False, help_text="By default, today.")


class RateQuerySerializer(StrictSerializer):
    contract_number = serializers.CharField(max_length=60)
    item_code = serializers.CharField(max_length=100)
    on = DayField(required=False, help_text="By default, today.")


class RateInForceSerializer(StrictSerializer):
    contract = serializers.IntegerField(source="item.contract_id")
    item = serializers.IntegerField(source="item.pk")
    on = DayField()
    amount = NumberField(source="rate.amount", allow_null=True, help_text="Without VAT.")
    currency = serializers.CharField(source="item.contract.currency")
    unit = serializers.CharField(source="item.unit", allow_blank=True)
    starts_on = DayField(source="rate.starts_on", allow_null=True)
    amendment = serializers.IntegerField(source="rate.amendment_id", allow_null=True)
    steps = StepSerializer(many=True)


class ContractOrderChangeSerializer(StrictSerializer):
    item = OwnRowField[RateItem](queryset=RateItem.objects.all())
    reference = serializers.CharField(max_length=60, required=False)
    quantity = NumberField(13, 4)
    ordered_on = DayField()
    delivered_on = DayField(required=False, allow_null=True)
    due_on = DayField(required=False, allow_null=True, help_text=_LATE)


class ContractOrderSerializer(RowSerializer[Order]):
    priced_on = DayField(allow_null=True, help_text="The day that decides the rate.")
    rate = NumberField(allow_null=True)
    amount = NumberField(20, 2, allow_null=True, help_text="Without VAT.")
    currency = serializers.CharField(source="contract.currency")

    class Meta:
        model = Order
        fields = [
            *("id", "contract", "item", "reference", "quantity", "ordered_on", "delivered_on"),
            *("due_on", "priced_on", "rate", "amount", "currency"),
        ]


class ContractOrderDetailSerializer(ContractOrderSerializer):
    vat = NumberField(20, 2, allow_null=True)
    total = NumberField(20, 2, allow_null=True)
    steps = serializers.SerializerMethodField()

    class Meta(ContractOrderSerializer.Meta):
        fields = [*ContractOrderSerializer.Meta.fields, "vat", "total", "steps"]

    @extend_schema_field(StepSerializer(many=True))
    def get_steps(self, order: Order) -> list[dict[str, Any]]:
        return worded(selectors.why_order_price(order))


class AmendmentAnswerSerializer(StrictSerializer):
    """Whether a typed amendment takes the place of a recalculation under the price clause."""

    settles_recalculation = serializers.BooleanField()
    index_month = MonthField(
        required=False,
        allow_null=True,
        help_text="The last month of the index that it covers. By default the end month of the "
        "open request, or else the latest month published on the day of signing.",
    )
    keeps_start = serializers.BooleanField(
        required=False,
        help_text="The next recalculation starts from the index and the rates before this one.",
    )
    ordered_value = NumberField(
        14,
        2,
        min_value=0,
        required=False,
        allow_null=True,
        help_text="Ordered by the day of signing. By default the recorded orders are counted.",
    )

    def validate_index_month(self, month: Month | None) -> date | None:
        return month.first_day if month else None


class ContractAmendmentSerializer(RowSerializer[Amendment]):
    settlement = serializers.SerializerMethodField()
    warnings = serializers.SerializerMethodField()
    is_reversed = serializers.BooleanField()
    reversal_reason = serializers.CharField(source="reversal.reason", allow_null=True)

    class Meta:
        model = Amendment
        fields = [
            *("id", "contract", "number", "domain", "signed_on", "effective_on"),
            *("old_value", "new_value", "note", "recorded_by", "recorded_at"),
            *("is_reversed", "reversal_reason", "settlement", "warnings"),
        ]

    @cached_property
    def _said(self) -> dict[int, Said]:
        """Of a whole page at once."""
        shown: Any = self.root.instance
        return selectors.said_of([shown] if isinstance(shown, Amendment) else list(shown))

    @extend_schema_field(AmendmentAnswerSerializer(allow_null=True))
    def get_settlement(self, amendment: Amendment) -> Any:
        said = self._said.get(amendment.pk)
        return AmendmentAnswerSerializer(said.answer).data if said and said.answer else None

    @extend_schema_field(StepSerializer(many=True))
    def get_warnings(self, amendment: Amendment) -> list[dict[str, Any]]:
        said = self._said.get(amendment.pk)
        return worded([said.step] if said and not said.answer else [])


class AmendedRateSerializer(StrictSerializer):
    item = serializers.IntegerField()
    amount = NumberField(min_value=0)


class NewContractAmendmentSerializer(AmendmentAnswerSerializer):
    """A signed change that the parties negotiated."""

    settles_recalculation = serializers.BooleanField(
        required=False,
        allow_null=True,
        help_text="Whether it takes the place of a recalculation under the price clause. Left "
        "out, results warn until somebody says.",
    )
    contract = OwnRowField[Contract](queryset=Contract.objects.all())
    signed_on = DayField()
    effective_on = DayField()
    rates = AmendedRateSerializer(many=True)
    new_value = NumberField(14, 2, min_value=0, required=False, allow_null=True)
    note = serializers.CharField(max_length=500, required=False, allow_blank=True)
    rates_version = serializers.IntegerField(
        required=False, help_text="The contract's, as last read. Refused if it has moved on."
    )

    def validate_rates(self, rates: list[dict[str, Any]]) -> dict[int, Any]:
        by_item = {rate["item"]: rate["amount"] for rate in rates}
        if len(by_item) < len(rates):
            raise serializers.ValidationError(_("An item is named twice."))
        return by_item


class AmendmentReversalSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=500)
