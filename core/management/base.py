import codecs
import io
import sys
from datetime import date
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import OperationalError, ProgrammingError, connection
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext as _

from core import unreadable
from core.api.problems import BAD_INPUT, problems
from core.approvals.guard import NeedsApproval
from core.dates import EARLIEST_DAY, LATEST_DAY
from core.models import Organisation


def require_migrated() -> None:
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise CommandError(_("The database is out of date. Run the migrate command first."))


class Command(BaseCommand):
    """Turns bad input into a message and exit status 2, and asks for `migrate` when it is due."""

    requires_system_checks: Any = []
    needs_tables = True
    reader_expects_utf8 = True

    def run_from_argv(self, argv: list[str]) -> None:
        """A pipe or a file gets UTF-8, since a Windows code page lacks most letters.

        Line ends go out as written, or CSV's would be doubled there.
        """
        if isinstance(sys.stdout, io.TextIOWrapper):
            self.reader_expects_utf8 = codecs.lookup(sys.stdout.encoding).name == "utf-8"
            if not sys.stdout.isatty():
                sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")
        if isinstance(sys.stderr, io.TextIOWrapper) and not sys.stderr.isatty():
            sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
        super().run_from_argv(argv)

    def execute(self, *args: Any, **options: Any) -> Any:
        tables = connection.introspection.table_names
        if self.needs_tables and Organisation._meta.db_table not in tables():
            raise CommandError(_("The database is empty. Run the migrate command first."))
        try:
            return super().execute(*args, **options)
        except BAD_INPUT as error:
            raise CommandError("\n".join(map(str, problems(error))), returncode=2) from error
        except (OperationalError, ProgrammingError):
            # Not asked beforehand, since `backup` works on a database of an earlier release.
            if self.needs_tables:
                require_migrated()
            raise
        except NeedsApproval as error:
            raise CommandError(str(error), returncode=2) from error
        except UnicodeEncodeError as error:
            if not unreadable.has_surrogate(error.object):
                raise
            raise CommandError(unreadable.surrogate_message(), returncode=2) from error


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
