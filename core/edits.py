"""A form that edits a record saves nothing if the record has changed since the form was opened.

`{% csrf_token %}` adds to the page a digest of each value that the form began with. When the form
comes back, `check` compares them with what it would begin with now. The request runs in one
transaction and holds the record from before it is read, so nothing can come between check and save.
"""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeVar

from django import forms
from django.conf import settings
from django.db import connection
from django.db.models import Model, QuerySet
from django.forms.forms import BaseForm
from django.http import QueryDict
from django.utils import translation
from django.utils.text import Truncator, capfirst
from django.utils.translation import gettext as _

FIELD = "form_began_with"

F = TypeVar("F", bound=BaseForm)

_LONGEST_QUOTE = 200


@dataclass
class Edit:
    """The request in hand brought such a form back."""

    of_a_record: bool = False  # known once the form is checked; otherwise it adds one


_edit: ContextVar[Edit | None] = ContextVar("edit", default=None)


@contextmanager
def holding_rows() -> Iterator[Edit]:
    """Makes `hold` lock, in a transaction."""
    edit = Edit()
    token = _edit.set(edit)
    try:
        yield edit
    finally:
        _edit.reset(token)


def hold(rows: QuerySet[Any]) -> None:
    """Keep other writers off the rows until the edit in hand ends. Call it before reading them."""
    if _edit.get() and connection.in_atomic_block and connection.features.has_select_for_update:
        own = rows.model._base_manager.filter(pk__in=rows.values("pk"))
        list(own.select_for_update(no_key=True).order_by("pk").values_list("pk"))


def editing(form: F, **stored: object) -> F:
    """Say that the form's initial values are a record's, not suggestions.

    A model form, and one given `initial=vars(row)`, need not say so; a class can set
    `edits_record = True`. `stored` has the record's value of a field that suggests another.
    """
    vars(form).update(edits_record=True, stored_values=stored)
    return form


def _saved_instance(form: BaseForm) -> Model | None:
    row = form.instance if isinstance(form, forms.BaseModelForm) else None
    return None if row is None or row._state.adding else row


def edits_record(form: BaseForm) -> bool:
    is_said = getattr(form, "edits_record", False)
    return is_said or "_state" in form.initial or _saved_instance(form) is not None


def _widget(field: forms.Field) -> Any:
    """Without the admin's wrapper."""
    return getattr(field.widget, "widget", field.widget)


def _as_sent(field: forms.Field, value: object) -> list[str]:
    """What a browser sends for a field that shows this value."""
    widget = _widget(field)
    if isinstance(widget, forms.CheckboxInput):
        return ["on"] if widget.check_test(value) else []
    shown = widget.format_value(value)
    texts = shown if isinstance(shown, list) else [shown]
    return sorted(filter(None, (str(text or "").replace("\r\n", "\n").strip() for text in texts)))


def _digest(value: object) -> str:
    text = json.dumps(value, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:12]


@dataclass(frozen=True)
class _Value:
    """A field as the record now has it. A model form may show something else than is stored."""

    field: forms.BoundField
    shown: list[str]
    stored: object

    @property
    def digests(self) -> list[str]:
        return [_digest(self.shown), _digest(self.stored)]

    @property
    def typed(self) -> list[str]:
        return _as_sent(self.field.field, self.field.data)


def _columns(form: BaseForm) -> dict[str, object]:
    """A model form's row, read anew: validation writes to `instance`, and so may a suggestion."""
    row = _saved_instance(form)
    if row is not None:
        rows = type(row)._base_manager.filter(pk=row.pk)
        if form.is_bound:
            hold(rows)
        row = rows.first()
    if row is None:
        return {}
    columns = [column for column in row._meta.concrete_fields if column.name in form.fields]
    return {column.name: column.value_from_object(row) for column in columns}


def _values(form: BaseForm, columns: Mapping[str, object]) -> list[_Value]:
    said = getattr(form, "stored_values", {})
    values = []
    for bound in form.visible_fields():
        name, field = bound.name, bound.field
        is_computed = name not in form.initial and callable(field.initial)
        if not (is_computed or isinstance(field.widget, forms.FileInput | forms.PasswordInput)):
            initial = field.prepare_value(said.get(name, bound.initial))
            values.append(_Value(bound, _as_sent(field, initial), columns.get(name)))
    return values


def _digests(values: Iterable[_Value]) -> dict[str, list[str]]:
    return {value.field.html_name: value.digests for value in values}


def began_with(shown: Iterable[BaseForm]) -> str:
    """The hidden field's value for a page with these forms; empty if none can go stale.

    A model form that adds a row counts, since by the time it is sent the row may exist.
    """
    digests: dict[str, list[str]] = {}
    for form in shown:
        if isinstance(form, forms.BaseModelForm) or edits_record(form):
            if "began_with" not in vars(form):
                vars(form)["began_with"] = _digests(_values(form, _columns(form)))
            digests |= vars(form)["began_with"]
    page = {"language": translation.get_language(), "fields": digests}
    return json.dumps(page, separators=(",", ":")) if digests else ""


def _sent_back(form: BaseForm) -> tuple[str, dict[str, list[str]]] | None:
    try:
        page = json.loads(form.data.get(FIELD, ""))
        digests = {name: [shown, stored] for name, (shown, stored) in page["fields"].items()}
        return (page["language"], digests) if page["language"] in dict(settings.LANGUAGES) else None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None


def _label(field: forms.Field, text: str) -> str:
    if not isinstance(_widget(field), forms.widgets.ChoiceWidget):
        return text
    if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
        row = field.queryset.filter(**{field.to_field_name or "pk": text}).first()
        return str(field.label_from_instance(row)) if row else text
    for key, label in _widget(field).choices:
        for choice, name in label if isinstance(label, list | tuple) else [(key, label)]:
            if str(choice) == text:
                return str(name)
    return text


def _in_words(field: forms.Field, sent: list[str]) -> str:
    if isinstance(_widget(field), forms.CheckboxInput):
        return _("ticked") if sent else _("not ticked")
    text = Truncator(", ".join(_label(field, text) for text in sent)).chars(_LONGEST_QUOTE)
    return _("“%(value)s”") % {"value": text} if sent else _("empty")


@dataclass(frozen=True)
class _Change:
    field: forms.BoundField
    now: list[str]
    is_typed_over: bool


def _changes(values: Iterable[_Value], before: Mapping[str, list[str]]) -> Iterator[_Change]:
    """A field that was changed to just what the form now brings is in nobody's way."""
    for value in values:
        shown, stored = before.get(value.field.html_name, value.digests)
        if shown != _digest(value.shown):
            if value.typed != value.shown:
                yield _Change(value.field, value.shown, _digest(value.typed) != shown)
        elif stored != _digest(value.stored):
            now = _as_sent(value.field.field, value.field.field.prepare_value(value.stored))
            if value.typed != now:
                yield _Change(value.field, now, is_typed_over=True)


def _refuse(form: BaseForm, changes: list[_Change]) -> None:
    """A field that the user left alone takes the new value, so that saving again keeps it."""
    data = form.data.copy() if isinstance(form.data, QueryDict) else None
    sentences = [_("Nothing was saved, because this record was changed after you opened the form.")]
    for change in changes:
        field, now = change.field, change.now
        said = {"field": capfirst(field.label), "value": _in_words(field.field, now)}
        sentences.append(_("%(field)s is now %(value)s.") % said)
        if change.is_typed_over or data is None:
            text = _("This is now %(value)s. Saving again replaces that with what stands here.")
            form.add_error(field.name, text % said)
        else:
            data.setlist(field.html_name, now)
    sentences.append(_("What you typed is kept. Check the form and save again."))
    form.add_error(None, forms.ValidationError(" ".join(sentences), code="stale"))
    form.data = data or form.data


def check(form: BaseForm) -> None:
    """Give a stale form its errors, once. One sent without the hidden field is not checked."""
    if "began_with" in vars(form) or not (form.is_bound and edits_record(form)):
        return
    if not (page := _sent_back(form)):
        return
    language, before = page
    if edit := _edit.get():
        edit.of_a_record = True
    columns = _columns(form)
    values = _values(form, columns)
    vars(form)["began_with"] = _digests(values)
    # Numbers are shown by language, and the user may have chosen another since.
    with translation.override(language):
        changes = list(_changes(_values(form, columns), before))
    if changes:
        _refuse(form, changes)


class Checked(BaseForm):
    """Checks as a part of validation. `core.pages.form_page` checks any other form."""

    def _clean_form(self) -> None:
        super()._clean_form()  # type: ignore[misc]
        check(self)
