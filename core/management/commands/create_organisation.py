from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandParser

from core import people
from core.management import base


class Command(base.Command):
    help = "Prepare the database, and create an organisation with its first administrator."
    needs_tables = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", help="the organisation's name")
        parser.add_argument("email", help="the administrator's email address")
        parser.add_argument("--username", help="what they sign in with; by default the address")

    def handle(self, *, name: str, email: str, username: str | None, **options: Any) -> None:
        call_command("migrate", verbosity=0)
        password = people.generated_password()
        user = people.create_organisation(
            name=name, username=username or email, email=email, password=password
        )
        self.stdout.write(f"Created {name}. Sign in, then change the password.\n\n")
        self.stdout.write(f"  Address:   {settings.RATEBOOK_URL}/")
        self.stdout.write(f"  Login:     {user.username}")
        self.stdout.write(f"  Password:  {password}")
