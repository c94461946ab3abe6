from typing import Any

from django.core.management.base import CommandParser
from django.db import connections

from core.jobs.celery_app import app
from core.management.base import Command as Base
from core.management.console import require_ready, require_redis


class Command(Base):
    help = "Start Celery beat, which has the workers look at the schedule."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--loglevel", default="WARNING")

    def handle(self, *args: Any, **options: Any) -> None:
        require_redis()
        require_ready()
        connections.close_all()
        app.start(["beat", f"--loglevel={options['loglevel']}"])
