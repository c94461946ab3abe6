import errno
import os
import signal
import sys
import threading
from contextlib import nullcontext
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError, CommandParser
from django.core.servers.basehttp import get_internal_wsgi_application
from django.db import connections
from django.utils.translation import gettext as _
from waitress.server import create_server

from core.jobs import scheduler
from core.management.base import Command as Base
from core.management.console import require_ready


def _behind_proxy(address: str | None) -> dict[str, Any]:
    """The server speaks only http, so an https site has a proxy; by default, on this machine."""
    tuning: dict[str, Any] = {}
    if settings.RATEBOOK_URL.startswith("https://"):
        # Otherwise a proxy that sends no X-Forwarded-Proto would be redirected for ever.
        tuning["url_scheme"] = "https"
        address = address or "127.0.0.1"
    if address:
        tuning["trusted_proxy"] = address
        tuning["trusted_proxy_headers"] = {"x-forwarded-proto", "x-forwarded-for"}
    return tuning


class Command(Base):
    help = "Serve the site. Without REDIS_URL, run the scheduled jobs too."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: this machine only")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--threads", type=int, default=8, help="requests served at once")
        parser.add_argument(
            "--trusted-proxy",
            metavar="ADDRESS",
            help="believe X-Forwarded-Proto and X-Forwarded-For from this address, or * for any; "
            "default: 127.0.0.1 when RATEBOOK_URL is https",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        require_ready()
        connections.close_all()
        host, port = options["host"], int(options["port"])
        server = self._listen(host, port, options)
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        address = f"http://{f'[{host}]' if ':' in host else host}:{port}/"
        if "RATEBOOK_URL" not in os.environ:  # links in emails and documents follow --port
            settings.RATEBOOK_URL = f"http://127.0.0.1:{port}"
        self.stdout.write(_("Ratebook is at %(address)s (Ctrl+C stops it).") % {"address": address})
        self.stdout.flush()
        with nullcontext() if settings.REDIS_URL else scheduler.running():
            server.run()

    def _listen(self, host: str, port: int, options: dict[str, Any]) -> Any:
        if not 1 <= port <= 65535:
            raise CommandError(_("The port must be from 1 to 65535."), returncode=2)
        if options["threads"] < 1:
            raise CommandError(_("At least one thread is needed."), returncode=2)
        tuning: dict[str, Any] = {"threads": options["threads"], "ident": "Ratebook"}
        tuning |= _behind_proxy(options["trusted_proxy"])
        try:
            return create_server(get_internal_wsgi_application(), host=host, port=port, **tuning)
        except (OSError, ValueError) as error:
            if getattr(error, "errno", None) == errno.EADDRINUSE:
                text = _("Port %(port)s is taken by another program. Choose another with --port.")
            else:
                text = _("Cannot listen on %(host)s, port %(port)s: %(error)s")
            raise CommandError(text % {"host": host, "port": port, "error": error}) from None
