from typing import Any

from django.core.management.base import CommandParser
from django.db import transaction

from core.accounts import selectors
from core.accounts.services import site
from core.management import base


class Command(base.Command):
    help = "List the site administrators, after appointing or removing one if asked."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--appoint", metavar="LOGIN")
        parser.add_argument("--remove", metavar="LOGIN")

    def handle(self, *, appoint: str | None, remove: str | None, **options: Any) -> None:
        with transaction.atomic():
            if appoint:
                site.install(login=appoint, by=None)
            if remove:
                site.relieve(login=remove, by=None)
        for user in selectors.site_administrators():
            state = "" if user.is_active else ", not active"
            self.stdout.write(f"{user.username} ({user.organisation}{state})")
