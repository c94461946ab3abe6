"""Lists the names that a tree writes into users' databases, a line each.

To record a release, run this in its checkout and keep the output as `stored-N.txt`:

    python manage.py shell -v0 -c "import runpy; runpy.run_path('stored.py', run_name='__main__')"
"""

import inspect
from contextlib import suppress
from dataclasses import fields, is_dataclass
from enum import Enum
from itertools import product
from typing import get_args, get_type_hints, is_typeddict

from django.apps import apps
from django.conf import settings
from django.utils import translation

from core.alerts.kinds import KINDS
from core.approvals.guard import GUARDED
from core.imports.importer import IMPORTERS
from core.jobs.celery_app import app as celery
from core.jobs.registry import JOBS, TASKS
from core.sentences import SENTENCES

APPS = ("core", "series", "contracts", "indexation", "freight", "lending")


# For the sentences that are functions, and look a value up before they go on.
_SAMPLES = {
    "model_code": "core.user",
    "field_code": "role",
    "direction_code": "rise",
    "favours_code": "us",
    "basis_code": "orders",
    "why": {"code": "core.added", "values": {"name": ""}},
}


class _Asked(dict):
    """Gives a sample for any name, and so collects the names that were asked for."""

    def __init__(self, sample):
        self.sample = sample

    def __missing__(self, name):
        return self.setdefault(name, _SAMPLES.get(name, self.sample))


def _ask(sentence, asked):
    try:
        sentence(asked) if callable(sentence) else sentence % asked
    except KeyError as error:  # from a plain copy of the values
        if (name := error.args[0]) in asked:
            raise
        asked.__missing__(name)
        _ask(sentence, asked)


def values_needed(sentence):
    """In any language and plural form. What a function asks for with `in` or `get` is optional."""
    names = set()
    for (language, _name), sample in product(settings.LANGUAGES, (0, 1, 2, "1")):
        asked = _Asked(sample)
        with translation.override(language), suppress(AttributeError, TypeError):
            _ask(sentence, asked)
        names |= set(asked)
    return sorted(names)


def keywords(function):
    """Those that a stored call holds: all but its author."""
    found = inspect.signature(function).parameters.values()
    return [one.name for one in found if one.kind is not one.VAR_KEYWORD and one.name != "by"]


def classes_in(hint, found):
    """Adds the enums and dataclasses that a value of this type may hold."""
    for inner in get_args(hint):
        classes_in(inner, found)
    if is_typeddict(hint):
        for inner in get_type_hints(hint).values():
            classes_in(inner, found)
    elif (
        isinstance(hint, type)
        and hint not in found
        and (issubclass(hint, Enum) or is_dataclass(hint))
    ):
        found.add(hint)
        held = get_type_hints(hint).values() if is_dataclass(hint) else ()
        for inner in (*held, *hint.__subclasses__()):
            classes_in(inner, found)


def argument_classes():
    found = set()
    for guarded in GUARDED.values():
        for name, hint in get_type_hints(inspect.unwrap(guarded.service)).items():
            if name != "return":
                classes_in(hint, found)
    return found


def _rows():
    for code, sentence in SENTENCES.items():
        yield "sentence", code, *values_needed(sentence)
    for key, guarded in GUARDED.items():
        yield "approval", key, *keywords(guarded.service)
    for name, task in TASKS.items():
        yield "task", name, *keywords(task.work)
    for cls in argument_classes():
        path = f"{cls.__module__}.{cls.__name__}"
        if issubclass(cls, Enum):
            yield "choice", path, *(f"{one.name}={one.value}" for one in cls)
        else:
            yield "record", path, *(one.name for one in fields(cls) if one.init)
    for kind, names in named().items():
        yield from ((kind, name) for name in names)


def named():
    """What is stored by its name alone."""
    models = [one for one in apps.get_models() if one.__module__.split(".")[0] in APPS]
    return {
        "alert": set(KINDS),
        "job": set(JOBS),
        "importer": set(IMPORTERS),
        "model": {model._meta.label_lower for model in models},
        "celery": {name for name in celery.tasks if not name.startswith("celery.")},
    }


def lines():
    return sorted({" ".join(row) for row in _rows()})


if __name__ == "__main__":
    print(*lines(), sep="\n")  # noqa: T201
