import json
from dataclasses import asdict
from pathlib import Path

import typst
from django.utils.translation import get_language

from core.documents.content import Document, printable

_LAYOUT = Path(__file__).with_name("layout.typ")


def _texts(value: object) -> object:
    if isinstance(value, dict):
        return {key: _texts(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_texts(item) for item in value]
    return value if value is None or isinstance(value, int) else printable(value)


def pdf(document: Document) -> bytes:
    """Typst gets the content as JSON, so none of it is read as markup."""
    content = vars(document) | {
        "language": (get_language() or "en")[:2],
        "blocks": [asdict(block) | {"kind": type(block).__name__} for block in document.blocks],
    }
    inputs = {"content": json.dumps(_texts(content))}
    return typst.compile(str(_LAYOUT), sys_inputs=inputs, ignore_system_fonts=True)
