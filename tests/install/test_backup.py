import json
import re
from decimal import Decimal

import pytest

from tests.support import builds
from tests.support.databases import migrated_installation
from tests.support.installations import (
    Installation,
    printed_password,
    sign_in,
    spare_postgres_database,
)

# An order's id is in no log entry's subject, so only a kept sequence can tell it.
ADD_AND_DELETE_AN_ORDER = """
from contracts.models import Order

order = Order.objects.first()
order.pk, order.reference = None, "By mistake"
order.save()
print(order.pk)
order.delete()
"""


def back_up_the_demo(home):
    site = migrated_installation(home)
    (home / "password.txt").write_text(printed_password(site.run("demo", "--no-serve")))
    (home / "deleted.txt").write_text(site.run("shell", "-v0", "-c", ADD_AND_DELETE_AN_ORDER))
    (home / "heads.txt").write_text(site.run("check_log"))
    site.run("backup", home / "backup.zip")


@pytest.fixture
def original():
    """The demo on SQLite, with its backup."""
    site = Installation(builds.once("backed-up-demo", back_up_the_demo))
    site.password = (site.home / "password.txt").read_text()
    site.deleted_id = int((site.home / "deleted.txt").read_text())
    site.heads, site.archive = site.home / "heads.txt", site.home / "backup.zip"
    return site


def records(site):
    """Every row as Django's own dump gives it."""
    rows = json.loads(site.run("dumpdata", "--all", "--exclude", "sessions"))
    return {(row["model"], row["pk"]): _exact(row["fields"]) for row in rows}


def _exact(fields):
    return {
        name: Decimal(value) if re.fullmatch(r"-?\d+\.\d+|0E-\d+", str(value)) else value
        for name, value in fields.items()
    }


def files(site):
    folder = site.home / "files"
    return {
        path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def assert_restores_whole(original, copy):
    copy.run("restore", original.archive)
    assert records(copy) == records(original)
    assert files(copy) == files(original) != {}
    copy.run("check_ledger")
    assert copy.run("check_log", "--against", original.heads) == original.heads.read_text()
    assert int(copy.run("shell", "-v0", "-c", ADD_AND_DELETE_AN_ORDER)) == original.deleted_id + 1
    copy.run("create_organisation", "Added later", "later@example.org")
    with copy.serving("serve") as (web, _):
        sign_in(web, "demo-officer", original.password)


@pytest.mark.sqlite
def test_a_backup_restores_whole_after_an_attempt_that_left_nothing(original, tmp_path):
    copy = Installation(tmp_path)
    (obstacle := tmp_path / "files" / f"{max(files(original))}.part").mkdir(parents=True)
    assert (copy.attempt("restore", original.archive).returncode, files(copy)) == (1, {})
    obstacle.rmdir()
    assert_restores_whole(original, copy)


@pytest.mark.postgres
def test_moving_from_sqlite_to_postgresql_and_back(original, tmp_path):
    with spare_postgres_database() as url:
        moved = Installation(tmp_path / "moved", DATABASE_URL=url)
        assert_restores_whole(original, moved)
        moved.run("backup", tmp_path / "again.zip")
        back = Installation(tmp_path / "back")
        back.run("restore", tmp_path / "again.zip")
        assert records(back) == records(moved)
        back.run("check_log", "--against", original.heads)
        next_id = int(back.run("shell", "-v0", "-c", ADD_AND_DELETE_AN_ORDER))
        assert next_id == original.deleted_id + 2


@pytest.mark.sqlite
def test_a_database_in_use_is_not_overwritten(original):
    refused = original.attempt("restore", original.archive)
    assert (refused.returncode, "This database is in use" in refused.stderr) == (2, True)


@pytest.mark.sqlite
def test_an_archive_cut_short_is_refused(original, tmp_path):
    (tmp_path / "cut.zip").write_bytes(original.archive.read_bytes()[:-200])
    refused = Installation(tmp_path).attempt("restore", "cut.zip")
    assert (refused.returncode, "it is damaged" in refused.stderr) == (2, True)
