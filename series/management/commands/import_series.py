from typing import Any

from django.core.management.base import CommandParser

from core.imports.running import add_answer_option, run_import
from series.importers.figures import NbpTableImporter, SeriesImporter
from series.management.base import SeriesCommand
from series.models import Feed, Series, nbp


class Command(SeriesCommand):
    help = "Load figures from a file: all of it or nothing. Loading it twice is harmless."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("code", type=str.lower, help="a series, or nbp-ask or nbp-mid")
        parser.add_argument("file", help="CSV, XLSX, or a publisher's own download")
        parser.add_argument("--base", type=int, metavar="YEAR", help="the year that equals 100")
        add_answer_option(parser)
        super().add_arguments(parser)

    def handle(self, code: str, file: str, base: int | None, **options: Any) -> None:
        target: Feed | Series
        if code in nbp.FAMILIES:
            key, target = NbpTableImporter.key, Feed.objects.filter(family=code)[0]
        else:
            key, target = SeriesImporter.key, self.series_named(code, options["organisation"])
        summary = run_import(
            key,
            file,
            by=None,
            organisation=target.organisation,
            target=target,
            options={"base": base},
            answers=dict(options["answers"]),
        )
        self.stdout.write(str(summary))
