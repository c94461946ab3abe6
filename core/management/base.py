from datetime import date
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import connection
from django.utils.translation import gettext as _

from core.api.problems import BAD_INPUT, problems
from core.dates import EARLIEST_DAY, LATEST_DAY
from core.models import Organisation


class Command(BaseCommand):
    """Turns bad input into a message and exit status 2, and asks for `migrate` when it is due."""

    requires_system_checks: Any = []
    needs_tables = True

    def execute(self, *args: Any, **options: Any) -> Any:
        tables = connection.introspection.table_names
        if self.needs_tables and Organisation._meta.db_table not in tables():
            raise CommandError(_("The database is empty. Run the migrate command first."))
        try:
            return super().execute(*args, **options)
        except BAD_INPUT as error:
            raise CommandError("\n".join(map(str, problems(error))), returncode=2) from error


def day(text: str) -> date:
    """An argparse type."""
    value = date.fromisoformat(text)
    if not EARLIEST_DAY <= value <= LATEST_DAY:
        raise ValueError(text)
    return value


def organisation_named(name: str | None) -> Organisation | None:
    if name is None:
        return None
    try:
        return Organisation.objects.get(name=name)
    except Organisation.DoesNotExist:
        text = _("There is no organisation named “%(name)s”.") % {"name": name}
        raise CommandError(text, returncode=2) from None
