from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from core.backup.restoring import restore
from core.management import base


class Command(base.Command):
    help = "Load an archive that `backup` wrote into an empty database, and migrate it."
    needs_tables = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--allow-missing-files",
            action="store_true",
            help="restore the rest of an archive that lacks uploaded files",
        )

    def handle(self, *, file: Path, allow_missing_files: bool = False, **options: Any) -> None:
        try:
            rows = restore(file, allow_missing_files=allow_missing_files)
        except OSError as error:
            raise CommandError(f"{error.filename or file}: {error.strerror}") from None
        self.stdout.write(f"Restored {rows} rows.")
