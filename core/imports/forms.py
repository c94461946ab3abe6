from contextlib import suppress
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from core.forms import ScopedForm
from core.imports.importer import Importer
from core.imports.models import Import
from core.models import User
from core.tables import limits
from core.tables.header import NOT_IN_FILE

TARGETS_OFFERED = 300
_MOST_BUTTONS = 6


class _WithOptions(ScopedForm):
    """Has the fields of the importer's own form too. The service cleans them again."""

    def __init__(self, *args: Any, importer: type[Importer], user: User, **kwargs: Any) -> None:
        super().__init__(*args, user=user, **kwargs)
        self.option_fields = (
            importer.options_form(user=user).fields if importer.options_form else {}
        )

    @property
    def options(self) -> dict[str, Any]:
        return {name: self[name].data for name in self.option_fields}


class UploadForm(_WithOptions):
    def __init__(self, *args: Any, importer: type[Importer], target: Any, **kwargs: Any) -> None:
        super().__init__(*args, importer=importer, **kwargs)
        if importer.target_model and target is None:
            offered = list(importer.targets(self.user)[:TARGETS_OFFERED])
            self.fields["target"] = forms.TypedChoiceField(
                label=capfirst(importer.target_model._meta.verbose_name),
                choices=[("", "–"), *((row.pk, str(row)) for row in offered)],
                coerce=int,
                initial=offered[0].pk if len(offered) == 1 else None,
                help_text=_("If it is not in this list, start the import from its own page.")
                if len(offered) == TARGETS_OFFERED
                else "",
            )
        self.fields["file"] = forms.FileField(
            label=_("File"),
            help_text=_("Up to %(limit)s MB. You will see a preview before anything is saved.")
            % {"limit": limits.FILE_BYTES // limits.MEGABYTE},
        )
        self.fields.update(self.option_fields)


class AnswersForm(_WithOptions):
    """The questions about a file, and which of its columns holds what."""

    edits_record = True

    def __init__(self, *args: Any, upload: Import, **kwargs: Any) -> None:
        super().__init__(*args, importer=upload.importer, **kwargs)
        # Options are stored as typed, and "2015" would count as a change from 2015.
        for name, field in self.option_fields.items():
            with suppress(KeyError, ValidationError):
                self.initial[name] = field.to_python(upload.options[name])
        self.keys: dict[str, str] = {}
        self.asked = [self._ask(question, upload) for question in upload.questions]
        self.mappings = [
            (
                table,
                [self._place(column, table) for column in table["mapping"] if self._new(column)],
            )
            for table in upload.tables
            if table["mapping"]
        ]
        self.fields.update(self.option_fields)
        self.option_inputs = [self[name] for name in self.option_fields]

    def _new(self, column: dict[str, Any]) -> bool:
        return column["key"] not in self.keys.values()

    def _add(self, key: str, field: forms.Field) -> forms.BoundField:
        name = f"answer-{key}"
        self.keys[name], self.fields[name] = key, field
        return self[name]

    def _ask(self, question: dict[str, Any], upload: Import) -> forms.BoundField:
        key, choices = question["key"], list(question["choices"].items())
        if "column" in key.split(".")[:-1]:
            choices = _lettered(question["choices"])
        few = len(choices) <= _MOST_BUTTONS
        field = forms.ChoiceField(
            label=question["text"],
            choices=choices if few else [("", "–"), *choices],
            widget=forms.RadioSelect if few else forms.Select,
            initial=upload.answers.get(key),
        )
        return self._add(key, field)

    def _place(self, column: dict[str, Any], table: dict[str, Any]) -> forms.BoundField:
        absent = [] if column["required"] else [(NOT_IN_FILE, _("Not in the file"))]
        field = forms.ChoiceField(
            label=column["label"],
            choices=absent + _lettered(table["headings"]),
            initial=column["place"] or NOT_IN_FILE,
            required=False,
        )
        return self._add(column["key"], field)

    @property
    def answers(self) -> dict[str, str]:
        """Only what the user changed."""
        changed = [name for name in self.changed_data if name in self.keys]
        return {self.keys[name]: value for name in changed if (value := self.cleaned_data[name])}


def _lettered(headings: dict[str, str]) -> list[tuple[str, str]]:
    letters = sorted(headings, key=lambda letter: (len(letter), letter))
    return [(letter, f"{letter}: {headings[letter]}") for letter in letters]
