from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.utils.translation import gettext as _

from series.management.base import SeriesCommand
from series.models import Kind, nbp
from series.selectors import stored_bases
from series.selectors.exports import family_csv, series_csv


class Command(SeriesCommand):
    help = "Print the published figures as CSV, each in its latest revision."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("code", type=str.lower, help="a series, or nbp-ask or nbp-mid")
        parser.add_argument("--base", type=int, metavar="YEAR", help="default: the newest stored")
        super().add_arguments(parser)

    def handle(self, code: str, base: int | None, **options: Any) -> None:
        series = None if code in nbp.FAMILIES else self.series_named(code, options["organisation"])
        if base and not (series and series.kind == Kind.INDEX):
            raise CommandError(_("Only an index has a base year."), returncode=2)
        self.stdout.write("".join(series_csv(series, base) if series else family_csv(code)))
        bases = stored_bases(series) if series else []
        if bases and base not in bases and (base or len(bases) > 1):
            text = _("Shown: base year %(year)s. Stored: %(bases)s. Choose with --base.")
            values = {"year": base or bases[-1], "bases": ", ".join(map(str, bases))}
            self.stderr.write(text % values, str)
