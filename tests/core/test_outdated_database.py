"""A command that is run after an upgrade, before `migrate`."""

import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection
from django.db.migrations.recorder import MigrationRecorder


def test_only_a_pending_migration_is_blamed_for_a_missing_table(transactional_db):
    recorder, last = MigrationRecorder(connection), ("submissions", "0001_initial")
    with connection.cursor() as cursor:
        cursor.execute("ALTER TABLE core_loghead RENAME TO not_yet")
        try:
            with pytest.raises(DatabaseError):
                call_command("check_log")
            recorder.record_unapplied(*last)
            with pytest.raises(CommandError, match="out of date"):
                call_command("check_log")
        finally:
            recorder.record_unapplied(*last)
            recorder.record_applied(*last)
            cursor.execute("ALTER TABLE not_yet RENAME TO core_loghead")
