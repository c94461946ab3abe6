from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.db.models import Q
from django.utils.translation import gettext as _

from core.management.base import Command as Base
from core.management.base import organisation_named
from lending.ledger.check import checkable, ledger_faults
from lending.models import Facility
from lending.models.facility import OUTDATED


class Command(Base):
    help = "Check that the journal, the posted dues and a fresh replay of every facility agree."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--organisation", metavar="NAME", help="only this organisation's")

    def handle(self, *args: Any, **options: Any) -> None:
        facilities = Facility.objects.all()
        if organisation := organisation_named(options["organisation"]):
            facilities = facilities.filter(organisation=organisation)
        wrong = set()
        for facility, text in ledger_faults(facilities):
            wrong.add(facility.pk)
            self.stderr.write(f"{facility}: {text}")
        counts = {
            "checked": checkable(facilities).count(),
            "wrong": len(wrong),
            "waiting": facilities.filter(Q(awaits_replay=True) | OUTDATED).count(),
        }
        text = _("Checked: %(checked)s. Disagree: %(wrong)s. Await close of day: %(waiting)s.")
        self.stdout.write(text % counts)
        if wrong:
            raise CommandError(_("The ledger does not agree."))
