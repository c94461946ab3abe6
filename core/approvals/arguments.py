"""A service's arguments as JSON, so that the call can be made later.

Each value is stored with its type, since a service may take any keywords. `core.codec` writes what
is inside a dataclass. A class is named by its path, so one that moves needs config/moved.toml.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import is_dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import Enum
from typing import Any, get_type_hints

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from core import codec

# A subclass stands before its base.
_SCALARS: dict[str, tuple[type, Callable[[str], object]]] = {
    "number": (Decimal, Decimal),
    "moment": (datetime, datetime.fromisoformat),
    "day": (date, date.fromisoformat),
}
_COLLECTIONS: dict[str, Any] = {"list": list, "tuple": tuple, "set": set, "frozenset": frozenset}


def _class_of(value: object) -> str:
    return f"{type(value).__module__}.{type(value).__name__}"


def _row(row: Model, is_draft: bool) -> dict[str, Any]:
    stored = {"type": "row", "model": row._meta.label_lower, "id": row.pk, "edits": {}}
    if row._state.adding or is_draft:
        saved = None if row._state.adding else type(row)._base_manager.get(pk=row.pk)
        names = [field.attname for field in row._meta.concrete_fields if field.name != "password"]
        stored["edits"] = {
            name: _dump(getattr(row, name))
            for name in names
            if saved is None or getattr(saved, name) != getattr(row, name)
        }
    return stored


def _dump(value: Any, is_draft: bool = False) -> Any:
    if isinstance(value, Enum):
        return {"type": "choice", "class": _class_of(value), "name": value.name}
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, Model):
        return _row(value, is_draft)
    if isinstance(value, Mapping):
        return {"type": "mapping", "items": [[_dump(k), _dump(v)] for k, v in value.items()]}
    if is_dataclass(value):
        return {"type": "dataclass", "class": _class_of(value), "value": codec.dump(value)}
    for name, (kind, _parse) in _SCALARS.items():
        if isinstance(value, kind):
            return {"type": name, "text": str(value)}
    for name, kind in _COLLECTIONS.items():
        if isinstance(value, kind):
            return {"type": name, "items": [_dump(item) for item in value]}
    raise TypeError(f"a {type(value).__name__} cannot wait for approval")


def _loaded_row(stored: Mapping[str, Any]) -> Model:
    model = apps.get_model(stored["model"])
    row = model() if stored["id"] is None else model._base_manager.filter(pk=stored["id"]).first()
    if row is None:
        raise ValidationError(_("A record that this change needs has been deleted."))
    for name, value in load(stored["edits"]).items():
        setattr(row, name, value)
    return row  # type: ignore[no-any-return]


def _earlier_record(cls: type, values: Mapping[str, Any]) -> object:
    """Earlier proposals keep each field with its type, and may be older than some of the fields."""
    hints = get_type_hints(cls)
    meant = {name: codec.restore(hints[name], one) for name, one in codec.if_absent(cls).items()}
    return cls(**{**meant, **values})


def _load(stored: Any) -> Any:
    if not isinstance(stored, dict):
        return stored
    match stored["type"]:
        case "choice":
            return import_string(stored["class"])[stored["name"]]
        case "row":
            return _loaded_row(stored)
        case "mapping":
            return {_load(key): _load(value) for key, value in stored["items"]}
        case "dataclass":
            return codec.restore(import_string(stored["class"]), stored["value"])
        case "record":
            return _earlier_record(import_string(stored["class"]), load(stored["fields"]))
        case name if name in _SCALARS:
            return _SCALARS[name][1](stored["text"])
    return _COLLECTIONS[stored["type"]](map(_load, stored["items"]))


def dump(arguments: Mapping[str, object], drafts: Collection[str] = ()) -> dict[str, Any]:
    """A saved row is kept as its id, and one named in `drafts` with its unsaved edits too."""
    return {name: _dump(value, name in drafts) for name, value in arguments.items()}


def load(stored: Mapping[str, Any]) -> dict[str, Any]:
    """Rows are read as they now stand."""
    return {name: _load(value) for name, value in stored.items()}
