"""What a release stored can still be read. `stored-N.txt` holds the names that release N wrote."""

import inspect
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any, get_args, get_type_hints

import pytest
from django.utils.module_loading import import_string

from core import codec
from core.approvals.guard import GUARDED
from core.jobs.registry import TASKS
from core.sentences import SENTENCES
from tests.released import stored

ROWS = {
    tuple(line.split())
    for record in Path(__file__).parent.glob("stored-*.txt")
    for line in record.read_text(encoding="utf-8").splitlines()
}
# Renamed since. No log entry, alert, import or proposal ever named one of its rows.
ROWS.remove(("model", "indexation.line"))


def recorded(kind):
    found = sorted((name, rest) for found, name, *rest in ROWS if found == kind)
    assert found
    return found


def sentence_faults(code, names, sentences):
    if code not in sentences:
        yield f"{code} is gone, but stored records hold it. Keep its sentence beside the new one."
    elif new := set(stored.values_needed(sentences[code])) - set(names):
        yield f"{code} now needs {', '.join(sorted(new))}, which stored records lack. Add a code."


def call_faults(key, names, function):
    if function is None:
        yield f"{key} is gone, but a stored call may still wait under this key."
        return
    signature = inspect.signature(function)
    author = ["by"] if "by" in signature.parameters else []
    try:
        signature.bind(**dict.fromkeys([*names, *author]))
    except TypeError as error:
        yield f"{key} cannot take a stored call: {error}"


def class_faults(kind, path, names):
    try:
        cls = import_string(path)
    except ImportError:
        yield f"{path} is gone, but a proposal may hold it. Give it a line in config/moved.toml."
        return
    if kind == "choice":
        members = {f"{name}={one.value}" for name, one in cls.__members__.items()}
        yield from (f"{path} has lost {one}" for one in names if one not in members)
        return
    present = {one.name for one in fields(cls)}
    yield from (f"{path} has lost the field {name}" for name in names if name not in present)
    for name in sorted(present - {*names, *codec.if_absent(cls)}):
        yield f"{path}.{name} is new, so IfAbsent must say what a record without it meant."


def assert_none(faults):
    found = list(dict.fromkeys(faults))
    assert not found, "\n".join(found)


def test_every_stored_code_is_worded_from_the_values_that_it_had():
    assert_none(
        fault
        for code, names in recorded("sentence")
        for fault in sentence_faults(code, names, SENTENCES)
    )


def test_every_waiting_proposal_and_task_can_be_carried_out():
    functions = {
        "approval": {key: guarded.service for key, guarded in GUARDED.items()},
        "task": {name: task.work for name, task in TASKS.items()},
    }
    assert_none(
        fault
        for kind, present in functions.items()
        for key, names in recorded(kind)
        for fault in call_faults(key, names, present.get(key))
    )


@pytest.mark.parametrize("kind", ["choice", "record"])
def test_every_class_among_a_proposals_arguments_can_be_read(kind):
    assert_none(
        fault for path, names in recorded(kind) for fault in class_faults(kind, path, names)
    )


def test_no_dataclass_among_a_proposals_arguments_has_an_untyped_field():
    """The codec would give a number or a day back as text."""

    def is_untyped(hint):
        return hint in (Any, object, dict, list, tuple) or any(map(is_untyped, get_args(hint)))

    assert_none(
        f"{cls.__name__}.{one.name} does not say what it holds"
        for cls in filter(is_dataclass, stored.argument_classes())
        for one in fields(cls)
        if is_untyped(get_type_hints(cls)[one.name])
    )


@pytest.mark.parametrize("kind", ["alert", "job", "importer", "model", "celery"])
def test_every_stored_name_remains(kind):
    present = stored.named()[kind]
    assert_none(
        f"The {kind} name {name} is gone, but stored records hold it."
        for name, _rest in recorded(kind)
        if name not in present
    )


@pytest.mark.parametrize(
    ("faults", "expected"),
    [
        (lambda: sentence_faults("a", ["on"], {"b": "%(on)s"}), "a is gone"),
        (lambda: sentence_faults("a", ["on"], {"a": "%(on)s %(name)s"}), "a now needs name"),
        (lambda: sentence_faults("a", [], {"a": lambda v: "%(n)s" % {**v}}), "a now needs n"),  # noqa: UP031
        (lambda: call_faults("a", ["on"], lambda *, day=None, by: None), "keyword argument 'on'"),
        (lambda: call_faults("a", [], lambda *, on, by: None), "argument: 'on'"),
        (lambda: class_faults("record", "core.dates.Year", []), "is gone"),
        (lambda: class_faults("record", "core.dates.Month", ["year"]), "Month.month is new"),
        (lambda: class_faults("choice", "core.models.Role", ["CLERK=clerk"]), "has lost CLERK"),
    ],
)
def test_a_change_that_breaks_a_record_is_noticed(faults, expected):
    [fault] = faults()
    assert expected in fault
