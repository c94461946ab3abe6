"""A form for all the terms of a dataclass, with its inner records and lists of them.

A field is named by its path, as in `groups-1-components-0-weight`. A row keeps its number while
others come and go, and the buttons `add` and `remove` name the list or the row.
`core/term_part.html` shows a part.
"""

import re
from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.errors import messages_by_field
from core.money import trimmed
from core.steps import Forbidden
from core.term_fields.forms import form_field
from core.term_fields.labels import translated
from core.terms import Declared, Unit, terms_of

ADD, REMOVE = "add", "remove"


class Part:
    """One term. Each has a form field, which for a list or a record only carries its errors."""

    shape: ClassVar[str] = "single"

    def __init__(self, form: "NestedTerms", declared: Declared, name: str) -> None:
        self.form, self.declared, self.name = form, declared, name

    @property
    def field(self) -> forms.BoundField:
        return self.form[self.name]

    @property
    def inner(self) -> list["Part"]:
        return []

    def names(self) -> Iterator[str]:
        yield self.name
        for part in self.inner:
            yield from part.names()

    def is_among(self, names: Collection[str]) -> bool:
        return any(name in names for name in self.names())

    def is_filled(self) -> bool:
        if self.inner:
            return any(part.is_filled() for part in self.inner)
        typed = self.form.cleaned_data.get(self.name)
        return self.name in self.form.errors or typed not in (None, "", self.declared.default)

    def read(self, path: str) -> Any:
        """Its value, once the form's fields are cleaned. `path` is what a rule calls it."""
        self.form.field_at[path] = self.name
        typed = self.form.cleaned_data.get(self.name)
        if typed not in (None, ""):
            return typed
        if self.declared.has_default:
            return None if self.declared.may_be_none else self.declared.default
        self.ask()
        return None

    def ask(self) -> None:
        if self.name not in self.form.errors:
            self.form.add_error(self.name, self.field.field.error_messages["required"])

    def _hold_errors(self) -> None:
        self.form.fields[self.name] = forms.Field(**self._texts(), widget=forms.HiddenInput)

    def _texts(self) -> dict[str, Any]:
        term = self.declared.term
        return {
            "label": translated(term.label),
            "help_text": translated(term.help),
            "required": False,
        }


class Record(Part):
    """Terms that belong together. Of its alternatives, a choice says which one is read."""

    shape = "record"

    def __init__(self, form: "NestedTerms", declared: Declared, name: str, value: Any) -> None:
        super().__init__(form, declared, name)
        terms = [one for one in terms_of(declared.type).values() if form.offers(one, declared)]
        ways = [one for one in terms if one.term.alternative]
        if ways:
            choices = [("", "–"), *((one.name, translated(one.term.label)) for one in ways)]
            form.fields[name] = forms.ChoiceField(choices=choices, **self._texts())
            given = (one.name for one in ways if _is_given(getattr(value, one.name, None)))
            form.initial[name] = next(given, "")
        else:
            self._hold_errors()
        self.ways = [one.name for one in ways]
        self.parts = [
            form.part(one, f"{name}-{one.name}", value, is_inner=True)
            for one in terms
            if not (one.term.alternative and one.type is bool)
        ]

    @property
    def inner(self) -> list[Part]:
        return self.parts

    @property
    def by_way(self) -> list[tuple[int, Part]]:
        """Each part with the place of its alternative in the choice, or 0."""
        places = {name: place for place, name in enumerate(self.ways, 1)}
        return [(places.get(part.declared.name, 0), part) for part in self.parts]

    def _is_upfront(self, part: Part) -> bool:
        """An optional text, such as a name, takes room only once it is given."""
        declared = part.declared
        if not declared.has_default or declared.name in self.form.upfront:
            return True
        return declared.type is str and bool(
            declared.term.unit is Unit.SERIES or part.field.value()
        )

    @property
    def upfront(self) -> list[Part]:
        return [part for part in self.parts if self._is_upfront(part)]

    @property
    def folded(self) -> list[Part]:
        return [part for part in self.parts if not self._is_upfront(part)]

    @property
    def is_unfolded(self) -> bool:
        return any(
            one.field.errors or str(one.field.value() or "") not in ("", str(one.declared.default))
            for one in self.folded
        )

    def read(self, path: str) -> Any:
        self.form.field_at[path] = self.name
        if self.declared.may_be_none and not self.is_filled():
            return None
        way = self.form.cleaned_data.get(self.name) if self.ways else None
        values: dict[str, Any] = {way: True} if way else {}
        for part in self.parts:
            name = part.declared.name
            if name in self.ways and name != way:
                self.form.errors.pop(part.name, None)
                continue
            values[name] = part.read(f"{path}.{name}")
            if name == way and values[name] is None:
                part.ask()
        return self.declared.type(**values)


def _is_given(value: object) -> bool:
    return value is not None and value is not False


class Rows(Part):
    """A list of records. One that may not be empty always shows a row; an empty row is skipped."""

    shape = "rows"

    def __init__(self, form: "NestedTerms", declared: Declared, name: str, value: Any) -> None:
        super().__init__(form, declared, name)
        self._hold_errors()
        entries = dict(enumerate(value or ()))
        numbers = self._sent() if form.is_bound else list(entries)
        kept = [one for one in numbers if form.data.get(REMOVE) != f"{name}-{one}"]
        if form.data.get(ADD) == name or not (kept or declared.has_default):
            kept.append(max([*numbers, *entries], default=-1) + 1)
        if len(kept) > declared.term.length:
            form.overfull.append(self)
        self.rows = [
            Record(form, declared, f"{name}-{number}", entries.get(number))
            for number in kept[: declared.term.length]
        ]
        self.filled: list[Record] = []

    def _sent(self) -> list[int]:
        pattern = re.compile(rf"{self.name}-(0|[1-9][0-9]{{0,3}})-")
        return sorted({int(found[1]) for key in self.form.data if (found := pattern.match(key))})

    @property
    def inner(self) -> list[Part]:
        return [*self.rows]

    @property
    def adding(self) -> str:
        return str(translated(self.declared.term.adding) or _("Add a row"))

    @property
    def has_room(self) -> bool:
        return len(self.rows) < self.declared.term.length

    @property
    def rest_percent(self) -> Decimal | None:
        """What the rows' shares leave of the whole, if they have shares and all can be read."""
        shares = [
            one for row in self.rows for one in row.parts if one.declared.term.unit is Unit.SHARE
        ]
        try:
            typed = [one.field.field.clean(one.field.value()) for one in shares]
        except ValidationError:
            return None
        return trimmed((1 - sum(filter(None, typed), Decimal(0))) * 100) if shares else None

    def read(self, path: str) -> Any:
        self.form.field_at[path] = self.name
        self.filled = [row for row in self.rows if row.is_filled()]
        return tuple(row.read(f"{path}[{index}]") for index, row in enumerate(self.filled))


class NestedTerms(forms.Form):
    """Call `add_terms` in `__init__`, and `read_terms` in `clean`."""

    left_out: ClassVar[Collection[tuple[type, str]]] = ()  # by dataclass and name
    upfront: ClassVar[Collection[str]] = ()  # in a row, though they have a default

    def add_terms(self, start: object) -> None:
        self._terms_type: type = type(start)
        self.field_at: dict[str, str] = {}
        self.overfull: list[Rows] = []
        self.parts = {
            name: self.part(declared, name, start)
            for name, declared in terms_of(self._terms_type).items()
        }

    def term_field(self, declared: Declared) -> forms.Field:
        return form_field(declared)

    def offers(self, declared: Declared, within: Declared) -> bool:
        offered = within.term.offered
        if declared.term.alternative and offered and declared.name not in offered:
            return False
        return (within.type, declared.name) not in self.left_out

    def part(self, declared: Declared, name: str, owner: object, *, is_inner: bool = False) -> Part:
        value = getattr(owner, declared.name, None)
        if declared.is_nested:
            return (Rows if declared.is_list else Record)(self, declared, name, value)
        field = self.fields[name] = self.term_field(declared)
        field.required &= not is_inner
        if owner is not None:
            self.initial[name] = value
        return Part(self, declared, name)

    @property
    def changes_rows(self) -> bool:
        return ADD in self.data or REMOVE in self.data

    def read_terms(self) -> Any:
        """None if a term's field has an error."""
        for rows in self.overfull:
            text = _("Enter at most %(most)s rows.") % {"most": rows.declared.term.length}
            self.add_error(rows.name, text)
        values = {name: part.read(name) for name, part in self.parts.items()}
        is_faulty = any(part.is_among(self.errors) for part in self.parts.values())
        return None if is_faulty else self._terms_type(**values)

    def refuse(self, error: Forbidden | ValidationError) -> None:
        """Beside the field whose path the refusal names."""
        for path, texts in messages_by_field(error).items():
            name = self.field_at.get(path, path)
            self.add_error(name if name in self.fields else None, ValidationError(texts))
