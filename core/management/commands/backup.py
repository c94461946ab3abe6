import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError, CommandParser
from django.utils.translation import gettext as _

from core.backup.writing import back_up
from core.management import base


@contextmanager
def _ending_in_order() -> Iterator[None]:
    """Asked to stop, Python would end at once and leave the part file."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, usual)


def _place(error: OSError, archive: Path) -> Path:
    """The upload that could not be read, or else the archive."""
    named = Path(error.filename or archive)
    return named if named.is_relative_to(settings.MEDIA_ROOT) else archive


class Command(base.Command):
    help = "Write the database and the uploaded files to one archive. The site may keep running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="such as ratebook.zip")

    def handle(self, *, file: Path, **options: Any) -> None:
        try:
            with _ending_in_order():
                missing = back_up(file)
        except OSError as error:
            raise CommandError(f"{_place(error, file)}: {error.strerror}") from None
        self.stdout.write(f"Wrote {file}.")
        if missing:
            text = _("The archive lacks these uploaded files, which are not in %(folder)s:")
            raise CommandError("\n".join([text % {"folder": settings.MEDIA_ROOT}, *missing]))
