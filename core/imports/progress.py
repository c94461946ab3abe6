"""How far a pass over a big file has got.

It is kept in a file, because nothing that the import's transaction writes shows before the end.
"""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from django.conf import settings

from core.imports.models import Import


class Progress(NamedTuple):
    done: int = 0
    total: int = 0  # 0 where it is not known


def _path(upload: Import) -> Path:
    return Path(settings.RATEBOOK_HOME, "progress", Path(upload.file.name or "").name)


def report(upload: Import, done: int, total: int) -> None:
    path = _path(upload)
    with suppress(OSError):
        path.parent.mkdir(exist_ok=True)
        draft = path.with_suffix(".part")
        draft.write_text(f"{done} {total}")
        draft.replace(path)


def of(upload: Import) -> Progress:
    if upload.is_busy:
        with suppress(OSError):
            return Progress(*map(int, _path(upload).read_text().split()))
    return Progress()


def clear(upload: Import) -> None:
    for path in (_path(upload), _path(upload).with_suffix(".part")):
        with suppress(OSError):
            path.unlink()
