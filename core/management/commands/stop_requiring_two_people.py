from typing import Any

from django.core.management.base import CommandParser
from django.db import transaction

from core.accounts import notices, selectors
from core.accounts.services import rows
from core.management import base


class Command(base.Command):
    help = "Turn the setting off for an organisation whose second person is gone for good."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", help="the organisation's name")

    @transaction.atomic
    def handle(self, *, name: str, **options: Any) -> None:
        organisation = base.organisation_named(name)
        if organisation and organisation.requires_two_people:
            rows.store(organisation, {"requires_two_people": False}, by=None)
            for user in selectors.deciders(organisation.pk):
                notices.tell(user, "accounts.two-people-ended", by=None, name=name)
        self.stdout.write(f"{name} does not require two people.")
