from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone
from django.utils.translation import gettext as _

from core.jobs import clock
from core.management.base import Command as Base
from core.management.base import day
from core.management.console import run_jobs
from lending.jobs import CLOSE_DAY
from lending.services.closing import to_close


class Command(Base):
    help = "Fix rates, post what has fallen due, age arrears and raise alerts, through today."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--on", type=day, metavar="DATE", help="through this day (YYYY-MM-DD)")
        parser.add_argument(
            "--confirm-date",
            type=day,
            metavar="DATE",
            help="today's date, to show that the clock is right after a long outage",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        today = timezone.localdate()
        on = options["on"] or today
        if on > today:
            self.stderr.write(_("That day has not come yet. Closing through today."))
        on = min(on, today)
        if confirmed := options.get("confirm_date"):
            clock.confirm(today=confirmed, by=None)
        if to_close(on).exists():
            clock.require_believable(on)
        else:
            clock.note_today()
        run_jobs(self, [CLOSE_DAY], on=on)
