"""Stored changes in the reader's language and format."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.apps import apps
from django.db import models
from django.utils import formats, timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from core import display
from core.changes.tracking import tracked
from core.money import trimmed
from core.sentences import sentence

_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_DAY = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_NOTHING = "–"


@dataclass(frozen=True)
class ShownField:
    name: str
    label: str
    old: Any
    new: Any
    old_text: str
    new_text: str


@dataclass(frozen=True)
class ShownRow:
    action: str
    type: str
    id: int
    kind: str
    name: str
    fields: list[ShownField]

    @property
    def heading(self) -> str:
        headings = {
            "added": _("Added: %(kind)s “%(name)s”"),
            "deleted": _("Deleted: %(kind)s “%(name)s”"),
        }
        names = {"kind": self.kind, "name": self.name}
        return capfirst(headings.get(self.action, _("%(kind)s “%(name)s”")) % names)

    def __str__(self) -> str:
        def said(field: ShownField) -> str:
            if self.action == "changed":
                return f"{field.old_text} → {field.new_text}"
            return field.new_text if self.action == "added" else field.old_text

        return f"{self.heading}. " + "; ".join(f"{one.label}: {said(one)}" for one in self.fields)


def model_named(label: str) -> type[models.Model] | None:
    """None for a model that has since been taken out of the program."""
    try:
        return apps.get_model(label)
    except (LookupError, ValueError):
        return None


def _day(name: str, value: str) -> str:
    return display.month(value) if name.endswith("month") else display.day(value)


class _Wording:
    def __init__(self, label: str) -> None:
        self.model = model_named(label)
        meta = self.model._meta if self.model else None
        self.fields = {one.name: one for one in (*meta.fields, *meta.many_to_many)} if meta else {}
        about = tracked(self.model) if self.model else None
        self.labels = about.labels if about else {}
        self.key_labels = about.key_labels if about else {}
        self.choices = about.choices if about else {}
        self.worded_by = about.worded_by if about else {}

    def in_a_sentence(self, name: str) -> str:
        field = self.fields.get(name)
        return str(
            self.labels.get(name) or (field.verbose_name if field else name.replace("_", " "))
        )

    def label(self, name: str) -> str:
        return capfirst(self.in_a_sentence(name))

    def key_label(self, key: str) -> str:
        return str(self.key_labels.get(key) or self.label(key))

    def value(self, name: str, value: Any) -> str:
        field = self.fields.get(name)
        if field is None or isinstance(field, models.JSONField) or value in (None, ""):
            return self.held(name, value)
        if field.choices:
            return str(dict(field.flatchoices).get(value, value))
        match field:
            case models.ForeignKey():
                return str(value["name"] or value["id"])
            case models.ManyToManyField():
                return "; ".join(linked["name"] for linked in value) or _NOTHING
            case models.BooleanField():
                return self.held(name, value)
            case models.DateTimeField():
                moment = timezone.localtime(datetime.fromisoformat(value))
                return formats.date_format(moment, "DATETIME_FORMAT")
            case models.DateField():
                return _day(name, value)
            case models.DecimalField():
                is_count = "quantity" in name or name.endswith(("percent", "_kg"))
                return display.number(trimmed(Decimal(value), 0 if is_count else 2))
        return str(value)

    def held(self, name: str, value: Any) -> str:
        """What a JSON field holds, whose kind is told by its look."""
        match value:
            case None | "" | []:
                return _NOTHING
            case bool():
                return _("Yes") if value else _("No")
            case list():
                return "; ".join(self._item(name, item) for item in value)
            case dict():
                return "; ".join(
                    f"{self.key_label(key)}: {self.held(key, value[key])}" for key in sorted(value)
                )
            case str() if value in self.choices.get(name, {}):
                return str(self.choices[name][value])
            case str() if _DAY.fullmatch(value):
                return _day(name, value)
            case str() if _NUMBER.fullmatch(value):
                return display.number(value)
        return str(value)

    def _item(self, name: str, item: Any) -> str:
        if isinstance(item, dict):
            item = [
                item[key] for key in sorted(item, key=lambda key: (not key.endswith("on"), key))
            ]
        parts = item if isinstance(item, list) else [item]
        return ": ".join(self.held(name, part) for part in parts)

    def lines(self, name: str, pair: Sequence[Any] | None) -> Iterator[ShownField]:
        if pair is None:
            hidden = _("(not kept)")
            yield ShownField(name, self.label(name), None, None, hidden, hidden)
        elif name in self.worded_by:
            for path, label, old, new in self.worded_by[name](*pair):
                texts = old or _NOTHING, new or _NOTHING
                yield ShownField(f"{name}.{path}", label, old or None, new or None, *texts)
        elif isinstance(self.fields.get(name), models.JSONField):
            yield from self._differences(name, name, *pair)
        else:
            old, new = pair
            texts = self.value(name, old), self.value(name, new)
            yield ShownField(name, self.label(name), old, new, *texts)

    def _differences(self, path: str, name: str, old: Any, new: Any) -> Iterator[ShownField]:
        if isinstance(old or {}, dict) and isinstance(new or {}, dict) and (old or new):
            old, new = old or {}, new or {}
            for key in sorted(old.keys() | new.keys()):
                yield from self._differences(f"{path}.{key}", key, old.get(key), new.get(key))
        elif old != new and [old, new] not in ([[], None], [None, []]):
            texts = self.held(name, old), self.held(name, new)
            yield ShownField(path, self.key_label(name), old, new, *texts)

    def in_order(self, names: Mapping[str, Any]) -> list[str]:
        """As the model has them. PostgreSQL does not keep the order of a JSON object's keys."""
        return [
            *(name for name in self.fields if name in names),
            *sorted(names.keys() - self.fields.keys()),
        ]

    def name(self, change: Mapping[str, Any]) -> str:
        key = {name: value for name, value in change.get("key", {}).items() if value}
        return (
            ", ".join(self.value(name, key[name]) for name in self.in_order(key)) or change["name"]
        )


def label_of(model: str, field: str) -> str:
    return _Wording(model).in_a_sentence(field)


def shown(change: Mapping[str, Any]) -> ShownRow:
    wording, pairs = _Wording(change["model"]), change["fields"]
    return ShownRow(
        action=change["action"],
        type=change["model"],
        id=change["id"],
        kind=str(wording.model._meta.verbose_name) if wording.model else change["model"],
        name=wording.name(change),
        fields=[
            one for name in wording.in_order(pairs) for one in wording.lines(name, pairs[name])
        ],
    )


def text(code: str, values: Mapping[str, Any], changes: Sequence[Mapping[str, Any]]) -> str:
    """The entry's sentence. A row that is named by a day or a number is named the reader's way."""
    if changes and "key" in changes[0] and values.get("model_code") == changes[0]["model"]:
        values = {**values, "name": _Wording(changes[0]["model"]).name(changes[0])}
    return sentence(code, values)
