"""The demo organisation as a fixture: it holds a row of every kind. A run builds it once."""

import pickle
import shutil
from functools import partial

import pytest
from django.apps import apps
from django.conf import settings
from django.contrib.contenttypes.models import ContentType
from django.db import connection, transaction
from django.test import TestCase
from django.utils import timezone

from core.alerts.selectors import subscription_of
from core.backup import layout, sequences
from core.demonstration import build_demo
from core.models import Organisation
from tests.support import builds
from tests.support.people import PASSWORD
from tests.support.routes import crawl


def make_demo():
    """Builds it anew, beside whatever the database holds."""
    with TestCase.captureOnCommitCallbacks(execute=True):
        return build_demo(today=timezone.localdate(), password=PASSWORD)


def _tables():
    quoted = connection.ops.quote_name
    for model in apps.get_models(include_auto_created=True):
        if model._meta.managed and not model._meta.proxy:
            columns = [quoted(field.column) for field in layout.columns_of(model)]
            yield quoted(model._meta.db_table), columns


def every_row():
    rows = {}
    with connection.cursor() as cursor:
        for table, columns in _tables():
            cursor.execute(f"SELECT {', '.join(columns)} FROM {table} ORDER BY 1")
            rows[table] = cursor.fetchall()
    return rows


@transaction.atomic
def replace_every_row(rows):
    with connection.cursor() as cursor:
        for table, columns in _tables():
            cursor.execute(f"DELETE FROM {table}")
            slots = ", ".join(["%s"] * len(columns))
            insert = f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({slots})"
            cursor.executemany(insert, rows[table])
    ContentType.objects.clear_cache()


@transaction.atomic
def _build(folder):
    shutil.rmtree(settings.MEDIA_ROOT, ignore_errors=True)
    demo = make_demo()
    subscription_of(demo.administrator)  # its key is in an address of the site map
    snapshot = demo, every_row(), sequences.last_ids()
    (folder / "snapshot").write_bytes(pickle.dumps(snapshot))
    shutil.copytree(settings.MEDIA_ROOT, folder / "files")
    transaction.set_rollback(True)


@pytest.fixture
def demo(db):
    assert not Organisation.objects.exists(), "the demo replaces every row: name it first"
    folder = builds.once(f"demo-{timezone.localdate()}", _build)
    demo, rows, last_ids = pickle.loads((folder / "snapshot").read_bytes())
    replace_every_row(rows)
    sequences.advance(last_ids)
    shutil.copytree(folder / "files", settings.MEDIA_ROOT, dirs_exist_ok=True)
    assert every_row() == rows
    yield demo
    ContentType.objects.clear_cache()


@transaction.atomic
def _map(user, folder):
    (folder / "answers").write_bytes(pickle.dumps(crawl(user)))
    transaction.set_rollback(True)


@pytest.fixture
def site_map(demo):
    """How one address of every kind answers the demo's administrator."""
    folder = builds.once(f"site-map-{demo.today}", partial(_map, demo.administrator))
    return pickle.loads((folder / "answers").read_bytes())
