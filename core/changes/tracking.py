"""Which models' values the log keeps. Each app names its own in `hooks.history`."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.db import models
from django_stubs_ext import StrOrPromise

_NEVER_KEPT = ("id", "organisation")
_SECRET = re.compile(r"password|secret|token|digest|_key$")


@dataclass(frozen=True, kw_only=True, eq=False)
class Tracked:
    model: type[models.Model]
    # The lookup of the record on whose timeline it is logged, if that is not the row itself.
    subject: str = "pk"
    owner: str = "organisation"
    # The lookup of the account that it belongs to, whose holder may then read the entry.
    account: str | None = None
    # Every field is kept, but for those that the program works out; or else only those named.
    derived: Collection[str] = ()
    only: Collection[str] = ()
    # The fields that name a row. Needed where `str` depends on the language or makes a query.
    named_by: Sequence[str] = ()
    # An addition is logged with its values too.
    additions: bool = False
    # What is saved on the very instance that `bulk_create` was given is part of its addition.
    added_in_steps: bool = False
    # For the fields that have no fitting label of their own.
    labels: Mapping[str, StrOrPromise] = field(default_factory=dict)
    # For what a JSON field holds: the labels of its keys, and of each key's choices.
    key_labels: Mapping[str, StrOrPromise] = field(default_factory=dict)
    choices: Mapping[str, Mapping[Any, StrOrPromise]] = field(default_factory=dict)
    # Or, by the field's name, what words its old and new value: a path, a label and two texts each.
    worded_by: Mapping[str, Callable[[Any, Any], Iterable[tuple[str, str, str, str]]]] = field(
        default_factory=dict
    )

    def _keeps(self, name: str) -> bool:
        return name not in (*_NEVER_KEPT, *self.derived) and (name in self.only or not self.only)

    @cached_property
    def fields(self) -> "list[models.Field[Any, Any]]":
        return [one for one in self.model._meta.fields if self._keeps(one.name)]

    @cached_property
    def links(self) -> "list[models.ManyToManyField[Any, Any]]":
        return [one for one in self.model._meta.many_to_many if self._keeps(one.name)]

    @cached_property
    def subject_model(self) -> type[models.Model]:
        model: Any = self.model
        for name in [] if self.subject == "pk" else self.subject.split("__"):
            model = model._meta.get_field(name).related_model
        return model  # type: ignore[no-any-return]

    def keeps_any(self, names: Collection[str]) -> bool:
        return any(one.name in names or one.attname in names for one in self.fields)


TRACKED: dict[type[models.Model], Tracked] = {}


def track(model: type[models.Model], **options: Any) -> None:
    """Options are the fields of `Tracked`."""
    TRACKED[model] = Tracked(model=model, **options)


def tracked(model: type[models.Model]) -> Tracked | None:
    return TRACKED.get(model._meta.concrete_model or model)


def is_secret(name: str) -> bool:
    """The log says that such a field changed, and never what it holds."""
    return bool(_SECRET.search(name))
