"""A form whose fields depend on one another's answers."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django_stubs_ext import StrOrPromise

from core import errors
from core.forms import ScopedForm
from core.terms import Declared
from lending.forms.fields import field_of

Conditions = Mapping[str, tuple[str, Sequence[str]]]
Sections = Sequence[tuple[StrOrPromise, Sequence[str]]]


class GuidedForm(ScopedForm):
    """`when` gives a field the choice that it depends on, and the answers to which it applies.

    A field that does not apply is hidden in the browser and ignored here.
    """

    when: Conditions = {}
    sections: Sections = ()

    class Media:
        js = ["lending/forms.js"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        declared = self.declared()
        self.when = {name: one.term.when for name, one in declared.items() if one.term.when} | dict(
            self.when
        )
        made = {
            name: self.fields.get(name) or self.field_of(name, one)
            for name, one in declared.items()
        }
        self.fields = made | self.fields
        for name, field in self.fields.items():
            if name in self.when:
                field.widget.attrs["data-when"] = json.dumps(self.when[name])

    def declared(self) -> dict[str, Declared]:
        """The terms that it asks for, by field name. A field of the class's own goes before one."""
        return {}

    def field_of(self, name: str, declared: Declared) -> forms.Field:
        return field_of(declared)

    def applies(self, name: str) -> bool:
        if name not in self.when:
            return True
        choice, answers = self.when[name]
        return self.applies(choice) and self[choice].value() in answers

    def clean(self) -> None:
        for name in self.fields:
            if not self.applies(name):
                self.cleaned_data.pop(name, None)
                self.errors.pop(name, None)

    def given(self, names: Sequence[str]) -> dict[str, Any]:
        """Those of the fields that apply and are filled in."""
        return {
            name: value
            for name in names
            if (value := self.cleaned_data.get(name)) is not None and value != ""
        }

    @contextmanager
    def showing_refusals(self) -> Iterator[None]:
        """The rules name a field by its path, such as `interest.changes[1].on`."""
        try:
            yield
        except errors.REFUSALS as error:
            for path, texts in errors.messages_by_field(error).items():
                name = re.sub(r"^interest\.|\[.*", "", path).replace(".", "_")
                is_shown = name in self.fields and self.applies(name)
                is_shown = is_shown and not self.fields[name].widget.is_hidden
                self.add_error(name if is_shown else None, ValidationError(texts))
