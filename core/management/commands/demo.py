import socket
from typing import Any

from django.core.management import call_command
from django.core.management.base import CommandError, CommandParser
from django.utils import timezone

from core.demonstration import build_demo
from core.management import base
from core.people import generated_password


def _require_free(port: int) -> None:
    """Preparing changes the password, which must not happen under a demo that is running."""
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except (OSError, OverflowError):
        text = f"Port {port} is taken by another program, or not allowed. "
        raise CommandError(text + "Choose another: make demo PORT=8001, or --port 8001.") from None


class Command(base.Command):
    help = "Prepare the database, add a demo organisation with made-up data, and serve it."
    needs_tables = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--no-serve", action="store_true", help="only prepare the data")

    def handle(self, *, port: int, no_serve: bool, **options: Any) -> None:
        if not no_serve:
            _require_free(port)
        self.stdout.write("Preparing the demo…")
        call_command("migrate", verbosity=0)
        password = generated_password()
        demo = build_demo(today=timezone.localdate(), password=password)
        users = (demo.officer, demo.approver, demo.administrator, demo.viewer)
        self.stdout.write(f"\n  Address:   http://127.0.0.1:{port}/")
        self.stdout.write(f"  Logins:    {', '.join(user.username for user in users)}")
        self.stdout.write(f"  Password:  {password}\n\n")
        self.stdout.flush()
        if not no_serve:
            call_command("serve", port=port)
