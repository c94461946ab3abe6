from typing import Any

from django.conf import settings
from django.core.management.base import CommandError, CommandParser

from core.accounts.services import recovery
from core.management import base
from core.models import User


class Command(base.Command):
    help = "Print a link at which an account's owner chooses a new password. They are told."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("login")
        parser.add_argument("--second-factor", action="store_true", help="also remove it")
        parser.add_argument("--email", help="also change their address to this one")

    def handle(self, *, login: str, email: str | None, second_factor: bool, **options: Any) -> None:
        if not (user := User.objects.filter(username__iexact=login).first()):
            raise CommandError(f"No account has the login {login}.", returncode=2)
        path = recovery.recover(user=user, email=email, second_factor=second_factor)
        self.stdout.write(f"Give this to {user} alone. It works once, for three days.\n\n")
        self.stdout.write(f"  {settings.RATEBOOK_URL}{path}")
