"""The JSON form of terms and events as users send it. The fields are those of the rules' types."""

from dataclasses import MISSING, fields, is_dataclass
from datetime import date
from decimal import Decimal
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from django.utils.translation import gettext as _
from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from core.api.fields import DayField, NumberField, StrictSerializer
from lending.rules.events import EVENT_TYPES, Event
from lending.rules.terms import Terms

LONGEST_LIST = 2000

AnyField = serializers.Field[Any, Any, Any, Any]


def _field(name: str, hint: Any, **options: Any) -> AnyField:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is UnionType:
        (present,) = (argument for argument in arguments if argument is not NoneType)
        return _field(name, present, allow_null=True, **options)
    if origin is tuple:
        child = _field(name, arguments[0])
        return serializers.ListField(child=child, max_length=LONGEST_LIST, **options)
    if isinstance(hint, type) and is_dataclass(hint):
        return serializer_for(hint)(**options)
    if issubclass(hint, Enum):
        return serializers.ChoiceField([member.value for member in hint], **options)
    if hint is Decimal:
        places = 8 if name == "exchange_rate" else 6 if name.endswith("_percent") else 2
        return NumberField(14, places, **options)
    if hint is str:
        return serializers.CharField(max_length=60, **options)
    plain: dict[type, type[AnyField]] = {
        date: DayField,
        int: serializers.IntegerField,
        bool: serializers.BooleanField,
    }
    return plain[hint](**options)


@cache
def serializer_for(kind: type) -> type[StrictSerializer]:
    """Its validated data is what `codec.load` takes. `checks` then judges the values."""
    hints = get_type_hints(kind)
    declared: dict[str, AnyField] = {}
    if name := getattr(kind, "type", None):
        declared["type"] = serializers.ChoiceField([name])
    for part in fields(kind):
        if not issubclass(kind, Event) or part.name in kind.own_fields():
            declared[part.name] = _field(
                part.name, hints[part.name], required=part.default is MISSING
            )
    suffix = "Event" if name else ""
    return type(f"Loan{kind.__name__}{suffix}Serializer", (StrictSerializer,), declared)


TermsSerializer: Any = serializer_for(Terms)
_EVENT_TYPES: dict[str, type] = dict(EVENT_TYPES)
_EVENT_SERIALIZERS: dict[str, Any] = {
    name: serializer_for(kind) for name, kind in _EVENT_TYPES.items()
}


@extend_schema_field(
    PolymorphicProxySerializer(
        "LoanEvent",
        _EVENT_SERIALIZERS,
        resource_type_field_name="type",
    )
)
class EventField(serializers.Field[dict[str, Any], Any, Any, Any]):
    """An event of any type, validated for `codec.load_event`."""

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        if not isinstance(data, dict):
            raise ValidationError(_("An event must be a JSON object."))
        serializer = _EVENT_SERIALIZERS.get(str(data.get("type")))
        if serializer is None:
            message = _("The type must be one of: %(types)s.") % {"types": ", ".join(EVENT_TYPES)}
            raise ValidationError({"type": [message]})
        return dict(serializer().run_validation(data))

    def to_representation(self, value: dict[str, Any]) -> Any:
        return value
