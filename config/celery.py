"""For Celery's own command line: `celery -A config.celery worker`."""

import os

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
django.setup()

from core.jobs.celery_app import app  # noqa: E402

__all__ = ["app"]
