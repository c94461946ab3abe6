from typing import Any

from django.core.management.base import CommandParser

from core.jobs.registry import checks
from core.management.base import Command as Base
from core.management.base import day
from core.management.console import run_jobs


class Command(Base):
    help = "Run the nightly checks now, raising and closing alerts."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--on", type=day, metavar="DATE", help="as on this day (YYYY-MM-DD)")

    def handle(self, *args: Any, **options: Any) -> None:
        run_jobs(self, checks(), on=options["on"])
