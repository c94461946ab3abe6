"""The JSON form of terms and events as users send it. The fields follow from their `Term`s."""

from collections.abc import Mapping
from dataclasses import MISSING, is_dataclass, replace
from functools import cache
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from core.api.fields import StrictSerializer
from core.term_fields.labels import translated
from core.term_fields.serializers import serializer_field
from core.terms import Declared, terms_of
from lending.rules.checks import without_bounds
from lending.rules.events import EVENT_TYPES
from lending.rules.terms import Terms

LONGEST_LIST = 2000
LONGEST_TEXT = 60

AnyField = serializers.Field[Any, Any, Any, Any]


def _field(declared: Declared) -> AnyField:
    """A term's help speaks of its form, so the schema leaves it out."""
    declared = without_bounds(declared)
    term = replace(declared.term, help="")
    options: dict[str, Any] = {
        "label": translated(term.label),
        "required": not declared.has_default,
        "allow_null": declared.may_be_none,
    }
    if declared.is_list:
        entry = replace(declared, is_list=False, may_be_none=False, default=MISSING)
        return serializers.ListField(child=_field(entry), max_length=LONGEST_LIST, **options)
    if is_dataclass(declared.type):
        kind: Any = declared.type
        return serializer_for(kind)(**options)
    if declared.type is str:
        return serializers.CharField(max_length=LONGEST_TEXT, **options)
    return serializer_field(replace(declared, term=term))


@cache
def serializer_for(kind: type) -> type[StrictSerializer]:
    """Its validated data is what `codec.load` takes. `checks` then judges the values."""
    declared = {name: _field(one) for name, one in terms_of(kind).items()}
    if name := getattr(kind, "type", None):
        declared = {"type": serializers.ChoiceField([name]), **declared}
    named = f"{name.title().replace('_', '')}Event" if name else kind.__name__
    return type(f"Loan{named}Serializer", (StrictSerializer,), declared)


TermsSerializer: Any = serializer_for(Terms)
_KINDS: Mapping[str, type] = EVENT_TYPES
_EVENT_SERIALIZERS: dict[str, Any] = {name: serializer_for(kind) for name, kind in _KINDS.items()}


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
        kind = _KINDS.get(str(data.get("type")))
        if kind is None:
            message = _("The type must be one of: %(types)s.") % {"types": ", ".join(_KINDS)}
            raise ValidationError({"type": [message]})
        return dict(serializer_for(kind)().run_validation(data))

    def to_representation(self, value: dict[str, Any]) -> Any:
        return value
