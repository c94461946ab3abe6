from typing import IO, Any, cast

from django.core.management.base import CommandError, CommandParser
from django.utils.translation import gettext as _

from core.documents.spreadsheets import write_csv
from core.management.base import Command as Base
from core.management.base import day, organisation_named
from core.models import Organisation
from lending.models import Facility
from lending.selectors.journal import journal_rows


def _only_lender() -> int:
    lenders = Organisation.objects.filter(pk__in=Facility.objects.values("organisation"))
    ids = list(lenders.values_list("pk", flat=True)[:2])
    if len(ids) > 1:
        raise CommandError(_("Say whose journal to export with --organisation."), returncode=2)
    return ids[0] if ids else 0


class Command(Base):
    help = "Print the lending journal as CSV for the general ledger."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--since", type=day, metavar="DATE", help="booked on or after")
        parser.add_argument("--until", type=day, metavar="DATE", help="booked on or before")
        parser.add_argument("--organisation", metavar="NAME", help="needed if several lend")

    def handle(self, *args: Any, **options: Any) -> None:
        named = organisation_named(options["organisation"])
        rows = journal_rows(
            named.pk if named else _only_lender(), options["since"], options["until"]
        )
        write_csv(rows, cast(IO[str], self.stdout))
