from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from core.management import base
from core.translations import catalogues

ROOT = Path(__file__).resolve().parents[3]


class Command(base.Command):
    help = "In a checkout: bring locale/ in step with the source, and list what is untranslated."
    needs_tables = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--check", action="store_true", help="only list; write nothing")

    def handle(self, *, check: bool, **options: Any) -> None:
        if not (ROOT / "locale").is_dir():
            raise CommandError("This command works in a checkout of the source.")
        faults: list[str] = []
        for (app, language), catalogue in catalogues.current(ROOT).items():
            faults += catalogues.faults(catalogue)
            if not check:
                catalogues.write(catalogue, catalogues.path_of(ROOT, app, language))
        if faults:
            raise CommandError("\n".join([f"{len(faults)} strings need work:", *faults]))
        self.stdout.write("Every string is translated.")
