from django.core.management.base import CommandError, CommandParser
from django.utils.translation import gettext as _

from core.management.base import Command, organisation_named
from series.models import Series, nbp
from series.selectors import find_series, visible_series


class SeriesCommand(Command):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--organisation", metavar="NAME", help="whose own series may be named by their codes"
        )

    def series_named(self, code: str, organisation_name: str | None) -> Series:
        organisation = organisation_named(organisation_name)
        if series := find_series(code, organisation):
            return series
        rows = visible_series(organisation).exclude(code__startswith="nbp-")
        codes = [*rows.values_list("code", flat=True), *nbp.FAMILIES, "nbp-ask-eur", "…"]
        text = _("There is no series “%(code)s”. The codes are: %(codes)s")
        raise CommandError(text % {"code": code, "codes": ", ".join(codes)}, returncode=2)
