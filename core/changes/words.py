"""The text by which an entry is found. It is the same in every language."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

# The value that holds the id of the user whose account an entry is about.
ACCOUNT = "account_holder"


def row_mark(label: str, pk: object) -> str:
    return f"[{label}:{pk}]"


def account_mark(user_id: int) -> str:
    return row_mark("account", user_id)


def field_mark(label: str, name: str) -> str:
    return f"[{label}.{name}]"


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        for key, inner in sorted(value.items()):
            if key not in ("id", "model_code", "field_code", ACCOUNT):
                yield from _texts(inner)
    elif isinstance(value, list):
        for inner in value:
            yield from _texts(inner)
    elif value is not None and not isinstance(value, bool):
        yield str(value).casefold()


def finding_aids(values: Mapping[str, Any], changes: Sequence[Mapping[str, Any]]) -> dict[str, str]:
    """An entry's `words`, which are its values, and `marks`, for what it is about."""
    words, marks = list(_texts(values)), []
    if "model_code" in values:
        marks += [field_mark(values["model_code"], name) for name in values.get("field_code", ())]
    if ACCOUNT in values:
        marks.append(account_mark(values[ACCOUNT]))
    for change in changes:
        marks.append(row_mark(change["model"], change["id"]))
        if "account" in change:
            marks.append(account_mark(change["account"]))
        marks += [field_mark(change["model"], name) for name in change["fields"]]
        words += _texts([change["name"], change["fields"]])
    return {"words": " ".join(dict.fromkeys(words)), "marks": "".join(dict.fromkeys(marks))}
