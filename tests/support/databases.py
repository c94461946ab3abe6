"""Each worker's database is a copy of one that `migrate` built for the run."""

import shutil
import uuid
from contextlib import contextmanager
from unittest import mock

from django.db import connection, connections

from tests.support import builds
from tests.support.installations import Installation, on_postgres_server, postgres_url


def _migrate(folder, **env):
    site = Installation(folder, DJANGO_SETTINGS_MODULE="tests.support.process_settings", **env)
    site.run("migrate", "--skip-checks")


def _migrate_a_template(folder):
    name = f"test_ratebook_{uuid.uuid4().hex}"
    on_postgres_server(f"CREATE DATABASE {name}")
    (folder / f"{name}.database").touch()
    _migrate(folder, DATABASE_URL=postgres_url(name))


def copy_migrated_file(to):
    """An SQLite database as `migrate` leaves it. The log holds what was not yet written to it."""
    for file in builds.once("sqlite", _migrate).glob("ratebook.sqlite3*"):
        shutil.copy(file, str(to) + file.name.removeprefix("ratebook.sqlite3"))


def migrated_installation(home, **env):
    site = Installation(home, **env)
    copy_migrated_file(home / "ratebook.sqlite3")
    return site


def _deletions(style, connection, **options):
    """For `flush` after a test that commits. TRUNCATE would make every table and index anew."""
    tables = connection.introspection.django_table_names(only_existing=True, include_views=False)
    return [f"DELETE FROM {connection.ops.quote_name(table)}" for table in tables]


@contextmanager
def migrated_copy():
    """Point Django at a database of this process's own."""
    name = connection.settings_dict["TEST"]["NAME"]
    if connection.vendor == "sqlite":
        copy_migrated_file(name)
    else:
        (template,) = builds.once("postgresql", _migrate_a_template).glob("*.database")
        on_postgres_server(f"DROP DATABASE IF EXISTS {name}")
        on_postgres_server(f"CREATE DATABASE {name} TEMPLATE {template.stem}")
        # A killed client loses nothing by this, and no test kills the server.
        on_postgres_server(f"ALTER DATABASE {name} SET synchronous_commit = off")
    connections.close_all()
    connection.settings_dict["NAME"] = name
    try:
        with mock.patch("django.core.management.commands.flush.sql_flush", _deletions):
            yield
    finally:
        connections.close_all()
        if connection.vendor == "postgresql":
            on_postgres_server(f"DROP DATABASE {name} WITH (FORCE)")


def drop_template():
    for template in builds.built("postgresql/*.database"):
        on_postgres_server(f"DROP DATABASE {template.stem} WITH (FORCE)")
