from typing import Any

from django.core.management.base import CommandParser
from django.db import connections

from core.jobs.celery_app import app
from core.management.base import Command as Base
from core.management.console import require_ready, require_redis


class Command(Base):
    help = "Start a Celery worker. Start as many as you like, on any machines."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--concurrency", type=int, default=2, help="tasks done at once")
        parser.add_argument("--loglevel", default="WARNING")

    def handle(self, *args: Any, **options: Any) -> None:
        require_redis()
        require_ready()
        connections.close_all()
        chosen = [f"--{name}={options[name]}" for name in ("concurrency", "loglevel")]
        app.worker_main(["worker", *chosen])
