"""Finds the strings that are marked for translation."""

import ast
import io
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from babel.messages.extract import DEFAULT_KEYWORDS, extract
from django.utils.translation.template import templatize

# Lowest layer first. A string goes into the catalogue of the first app that uses it.
APPS = ("core", "series", "contracts", "indexation", "freight", "lending")

_KEYWORDS = {
    **DEFAULT_KEYWORDS,
    "gettext_noop": None,
    "pgettext_noop": DEFAULT_KEYWORDS["pgettext"],
    **{f"{name}_lazy": DEFAULT_KEYWORDS[name] for name in DEFAULT_KEYWORDS if "gettext" in name},
}


class Marked(NamedTuple):
    text: str | tuple[str, ...]  # a pair for singular and plural
    context: str | None
    place: str


def _files(root: Path, app: str) -> Iterator[Path]:
    yield from (
        path for path in sorted((root / app).rglob("*.py")) if "migrations" not in path.parts
    )
    for path in sorted((root / "templates").rglob("*.*")):
        folders = path.relative_to(root).parts
        if next((name for name in folders if name in APPS), "core") == app:
            yield path


def _inside_f_strings(source: str) -> Iterator[str]:
    """Python 3.11 reads an f-string as one token, which hides its calls from Babel."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.FormattedValue):
            yield ast.unparse(node.value)


def _python(path: Path) -> str:
    source = path.read_text(encoding="utf-8")
    if path.suffix == ".py":
        return "\n".join([source, *_inside_f_strings(source)])
    return "\n".join(line.strip() for line in templatize(source, origin=str(path)).split("\n"))


def marked_in(root: Path, app: str) -> Iterator[Marked]:
    for path in _files(root, app):
        code = io.BytesIO(_python(path).encode())
        for line, text, _comments, context in extract("python", code, _KEYWORDS):
            yield Marked(text, context, f"{path.relative_to(root)}:{line}")
