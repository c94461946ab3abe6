import csv
import re
from collections import defaultdict
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.db import transaction

from core.dates import Month
from core.management.base import Command as Base
from series import nbp
from series.selectors import find_series
from series.services import Observation, store_figures
from series.services.official import nbp_series


class Command(Base):
    help = "Load figures from a file."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("code")
        parser.add_argument("file", type=Path)
        parser.add_argument("--base", type=int)

    @transaction.atomic
    def handle(self, code: str, file: Path, base: int | None, **options: Any) -> None:
        lines = file.read_text("cp1250").splitlines()
        found = defaultdict(list)
        if lines[0].startswith("data;"):
            for row in csv.DictReader(lines, delimiter=";"):
                for name, text in row.items():
                    unit = re.fullmatch(r"1(0*)([A-Z]{3})", name)
                    if unit and text and row["data"].isdigit():
                        value = Decimal(text.replace(",", ".")).scaleb(-len(unit[1]))
                        found[unit[2]].append(Observation(date.fromisoformat(row["data"]), value))
        else:
            for row in csv.DictReader(lines):
                text = row["period"]
                period = Month.parse(text) if len(text) == 7 else date.fromisoformat(text)
                found[row.get("currency", "")].append(
                    Observation(period, Decimal(row["value"]), base)
                )
        for currency, figures in found.items():
            series = nbp_series(code, currency) if code in nbp.FAMILIES else find_series(code)
            if series is None:
                raise CommandError(code, returncode=2)
            store_figures(series=series, observations=figures, by=None, source="file")
