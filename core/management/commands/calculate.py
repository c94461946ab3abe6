import json
import sys
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from core.calculations import CALCULATIONS
from core.management import base
from core.unreadable import read_json


class Command(base.Command):
    help = "Run a rule on the stored series and print the result as JSON. Nothing is saved."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=sorted(CALCULATIONS))
        parser.add_argument("file", help="one JSON request or a list of them; - is standard input")
        parser.add_argument("--organisation", help="also read this organisation's own series")

    def handle(self, *, kind: str, file: str, organisation: str | None, **options: Any) -> None:
        try:
            content = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
        except OSError as error:
            raise CommandError(f"{file}: {error.strerror}", returncode=2) from None
        owner = base.organisation_named(organisation)
        result = CALCULATIONS[kind].answer(read_json(content), owner)
        # Escaped JSON reads the same under every code page.
        self.stdout.write(json.dumps(result, indent=2, ensure_ascii=not self.reader_expects_utf8))
