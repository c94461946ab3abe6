from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from core.backup.writing import back_up
from core.management import base


class Command(base.Command):
    help = "Write the database and the uploaded files to one archive. The site may keep running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="such as ratebook.zip")

    def handle(self, *, file: Path, **options: Any) -> None:
        try:
            back_up(file)
        except OSError as error:
            raise CommandError(f"{file}: {error.strerror}") from None
        self.stdout.write(f"Wrote {file}.")
