"""The fields and base serializers of the API and of `calculate`."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, TypeVar

from django.db import models
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from core.access import scoped, user_of
from core.dates import Month
from core.forms import validate_day
from core.money import trimmed

M = TypeVar("M", bound=models.Model)

MOST_ENTRIES = 50_000  # in a list that sets no limit of its own
_LISTS = (serializers.ListField, serializers.ListSerializer, serializers.ManyRelatedField)


class NumberField(serializers.DecimalField):
    """An exact number that keeps the decimals it was given."""

    def __init__(self, max_digits: int = 15, decimal_places: int = 6, **kwargs: Any) -> None:
        super().__init__(max_digits, decimal_places, **kwargs)

    def to_internal_value(self, data: Any) -> Decimal:
        if not re.fullmatch(r"[+-]?([0-9]{1,30}(\.[0-9]{0,30})?|\.[0-9]{1,30})", str(data).strip()):
            self.fail("invalid")
        number = Decimal(str(data))
        number = trimmed(number, min(-int(number.as_tuple().exponent), self.decimal_places or 0))
        return self.validate_precision(number)

    def to_representation(self, value: Any) -> str:
        return f"{trimmed(Decimal(value), min(2, self.decimal_places or 0)):f}"


class DayField(serializers.DateField):
    default_validators = [validate_day]


@extend_schema_field({"type": "string", "pattern": r"^\d{4}-\d{2}$", "example": "2022-06"})
class MonthField(serializers.Field[Month, str, str, Any]):
    """`2022-06`, read as a `Month`."""

    def to_internal_value(self, data: Any) -> Month:
        try:
            month = Month.parse(str(data))
        except ValueError:
            raise ValidationError(_("Write the month as YYYY-MM.")) from None
        validate_day(month.first_day)
        return month

    def to_representation(self, value: Any) -> str:
        return str(value)[:7]


class OwnRowField(serializers.PrimaryKeyRelatedField[M]):
    """The id of a row of the user's own organisation."""

    def __init__(self, **kwargs: Any) -> None:
        kwargs.setdefault("pk_field", serializers.IntegerField())
        super().__init__(**kwargs)

    def get_queryset(self) -> models.QuerySet[M]:
        rows = super().get_queryset()
        assert rows is not None
        return scoped(rows, user_of(self.context["request"]))


def _refuse_unknown(data: Any, fields: Mapping[str, object]) -> None:
    """A misspelt term must not quietly fall back to its default."""
    if isinstance(data, Mapping) and (unknown := [name for name in data if name not in fields]):
        raise ValidationError({name: [_("There is no such field.")] for name in unknown})


def _refuse_long_lists(data: Any, fields: Mapping[str, object]) -> None:
    """Before their entries are read, which is where the work lies."""
    for name, value in data.items() if isinstance(data, Mapping) else ():
        field = fields[name]
        if isinstance(value, list) and isinstance(field, _LISTS):
            most = getattr(field, "max_length", None) or MOST_ENTRIES
            if len(value) > most:
                text = serializers.ListField.default_error_messages["max_length"]
                raise ValidationError({name: [text.format(max_length=most)]})


class StrictSerializer(serializers.Serializer[Any]):
    def to_internal_value(self, data: Any) -> Any:
        _refuse_unknown(data, self.fields)
        _refuse_long_lists(data, self.fields)
        return super().to_internal_value(data)


class RowSerializer(serializers.ModelSerializer[M]):
    serializer_related_field = OwnRowField
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.DecimalField: NumberField,
        models.DateField: DayField,
    }

    def to_internal_value(self, data: Any) -> Any:
        _refuse_unknown(data, self.fields)
        _refuse_long_lists(data, self.fields)
        return super().to_internal_value(data)


class CitedFigureSerializer(StrictSerializer):
    series = serializers.CharField()
    period = serializers.CharField()
    value = serializers.CharField()
    base = serializers.IntegerField(allow_null=True)
    published_on = serializers.CharField(allow_null=True)
    published_known = serializers.BooleanField()
    source = serializers.CharField(allow_blank=True)  # type: ignore[assignment]
    id = serializers.IntegerField(allow_null=True)


class StepSerializer(StrictSerializer):
    """One step of the working, with its sentence in the reader's language."""

    code = serializers.CharField()
    values = serializers.DictField()
    clause = serializers.CharField(allow_blank=True)
    figures = CitedFigureSerializer(many=True)
    readings = serializers.ListField(child=serializers.CharField())
    text = serializers.CharField()
    reading_texts = serializers.ListField(child=serializers.CharField())
