"""Terms and events as JSON data: whole in the book, and without their defaults in the API."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

from core import codec
from lending.rules.events import EVENT_TYPES, Event
from lending.rules.terms import Terms


def _without_type(data: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in data.items() if name != "type"}


def stored_event(event: Event) -> dict[str, Any]:
    """Every field but the book's own, which the row's id and status give."""
    own = {name: codec.dump(getattr(event, name)) for name in event.own_fields()}
    return {"type": event.type, **own}


def restore_event(data: Mapping[str, Any], *, event_id: str = "") -> Event:
    values = _without_type(data) | {"id": event_id, "is_booked": False}
    return codec.restore(EVENT_TYPES[data["type"]], values)


def load_terms(data: Mapping[str, Any]) -> Terms:
    """From a validated request. What it leaves out takes its default."""
    return codec.load(Terms, data)


def load_event(data: Mapping[str, Any]) -> Event:
    """From a validated request. What it leaves out takes its default."""
    return codec.load(EVENT_TYPES[data["type"]], _without_type(data))


def as_request(value: Any) -> Any:
    """The shortest request that gives this value. It rests on today's defaults: never store it."""
    if is_dataclass(value):
        return {
            field.name: as_request(part)
            for field in fields(value)
            if (part := getattr(value, field.name)) != field.default
        }
    if isinstance(value, list | tuple):
        return [as_request(item) for item in value]
    return codec.dump(value)


def event_as_request(event: Event) -> dict[str, Any]:
    return {"type": event.type, **as_request(event)}
