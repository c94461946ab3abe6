"""Keeps locale/APP/LANGUAGE/LC_MESSAGES/django.po in step with the source."""

import io
import re
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog, Message
from babel.messages.pofile import read_po, write_po

from core.translations.extracting import APPS, marked_in

LANGUAGES = ("lt", "pl")

_PLACEHOLDER = re.compile(r"%\(\w+\)[sd]|%[sd%]|\{\w*\}")


def path_of(root: Path, app: str, language: str) -> Path:
    return root / "locale" / app / language / "LC_MESSAGES" / "django.po"


def _forms(text: object) -> list[str]:
    return [str(form) for form in text] if isinstance(text, list | tuple) else [str(text or "")]


def _key(text: object, context: str | None) -> tuple[str, str | None]:
    return _forms(text)[0], context


def _stored(root: Path, language: str) -> dict[tuple[str, str | None], Message]:
    paths = [path for app in APPS if (path := path_of(root, app, language)).exists()]
    return {
        _key(message.id, message.context): message
        for path in paths
        for message in read_po(io.BytesIO(path.read_bytes()))
    }


def current(root: Path) -> dict[tuple[str, str], Catalog]:
    """For each app and language, today's strings with the translations that exist."""
    marked = {app: list(marked_in(root, app)) for app in APPS}
    catalogues = {}
    for language in LANGUAGES:
        stored, home = _stored(root, language), {}
        for app in APPS:
            catalogue = catalogues[app, language] = Catalog(locale=language, fuzzy=False)
            for text, context, place in marked[app]:
                key = _key(text, context)
                known = stored[key].string if key in stored else None
                if key not in home:
                    home[key] = catalogue
                home[key].add(text, known, [(place, 0)], context=context)
    return catalogues


def write(catalogue: Catalog, path: Path) -> None:
    """Without dates or line numbers, so that a file changes only when a string does."""
    for message in catalogue:
        message.flags.clear()
    body = io.BytesIO()
    write_po(body, catalogue, width=0, no_location=True, omit_header=True, sort_output=True)
    header = (
        '# Model-written translations.\nmsgid ""\nmsgstr ""\n'
        f'"Language: {catalogue.locale}\\n"\n'
        '"Content-Type: text/plain; charset=utf-8\\n"\n'
        f'"Plural-Forms: {catalogue.plural_forms}\\n"\n\n'
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(header.encode() + body.getvalue().rstrip() + b"\n")


def faults(catalogue: Catalog) -> Iterator[str]:
    for message in catalogue:
        if not message.id:
            continue
        english, translated = _forms(message.id), _forms(message.string)
        where = f"{catalogue.locale}, {message.locations[0][0] if message.locations else ''}"
        expected = [set(_PLACEHOLDER.findall(form)) for form in english]
        if not all(translated) or (
            message.pluralizable and len(translated) < catalogue.num_plurals
        ):
            yield f"{where}: not translated: {english[0]}"
        elif any(set(_PLACEHOLDER.findall(form)) not in expected for form in translated):
            yield f"{where}: the placeholders differ: {english[0]}"
