"""The one JSON form of terms, events and saved state.

Reading trusts its input and is fast. What a user sent goes through the serializers of
`lending.hooks.calculations` first.
"""

from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from core.steps import as_json
from lending.rules.events import EVENT_TYPES, Event
from lending.rules.terms import Terms

T = TypeVar("T")
Reader = Callable[[Any], Any]


def _day(value: str | date) -> date:
    return value if isinstance(value, date) else date.fromisoformat(value)


@cache
def _reader(hint: Any) -> Reader:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is UnionType:
        (present,) = (_reader(argument) for argument in arguments if argument is not NoneType)
        return lambda value: None if value is None else present(value)
    if origin in (tuple, list):
        item = _reader(arguments[0])
        return lambda values: origin(map(item, values))
    if origin is dict:
        key, item = map(_reader, arguments)
        return lambda values: {key(name): item(value) for name, value in values.items()}
    if isinstance(hint, type) and is_dataclass(hint):
        hints = get_type_hints(hint)
        readers = {part.name: _reader(hints[part.name]) for part in fields(hint)}
        return lambda values: hint(**{name: readers[name](values[name]) for name in values})
    return _day if hint is date else hint


def load(kind: type[T], data: Mapping[str, Any]) -> T:
    """A dataclass from its JSON form, or from a serializer's validated data."""
    loaded: T = _reader(kind)(data)  # type: ignore[arg-type]
    return loaded


@cache
def _defaults(kind: type) -> tuple[tuple[str, object], ...]:
    return tuple((part.name, part.default) for part in fields(kind))


def dump(value: Any) -> Any:
    """The JSON form. A field that has its default is left out."""
    if type(value) is Decimal:
        return format(value, "f")
    if hasattr(value, "__dataclass_fields__"):
        return {
            name: dump(part)
            for name, default in _defaults(value.__class__)
            if (part := getattr(value, name)) != default
        }
    if isinstance(value, list | tuple):
        return [dump(item) for item in value]
    return as_json(value)


def load_terms(data: Mapping[str, Any]) -> Terms:
    return load(Terms, data)


def load_event(data: Mapping[str, Any]) -> Event:
    return load(EVENT_TYPES[data["type"]], {name: data[name] for name in data if name != "type"})


def dump_event(event: Event) -> dict[str, Any]:
    return {"type": event.type, **dump(event)}
