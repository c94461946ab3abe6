"""Each release's demo database, kept in `stored/` as a backup, opens whole in this one.

A release that changes the tables adds an archive and leaves the earlier ones as they are:
`ratebook demo --no-serve` in an empty home, then `ratebook backup`.
"""

import json
from contextlib import nullcontext
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.db import connection

from core.backup import layout
from tests.support.installations import Installation, sign_in, spare_postgres_database

pytestmark = pytest.mark.each_database

ARCHIVES = sorted(Path(__file__).with_name("stored").glob("*.zip"))

# A content type keeps its row, and so its permissions, under the model's new name.
RENAMED_MODELS = {"line": "recalculatedrate"}

SET_PASSWORD_AND_LIST_PAGES = """
from django.apps import apps
from core.models import User

user = User.objects.get(username="demo-administrator")
user.set_password("a password for this test")
user.save()
for model in apps.get_models():
    if hasattr(model, "get_absolute_url") and not model._meta.proxy:
        print(*(row.get_absolute_url() for row in model.objects.order_by("pk")[:8]))
"""


def contents(path):
    """Every stored value and file, by its place."""
    with ZipFile(path) as archive:
        names = [name for name in archive.namelist() if name.startswith(layout.FILES)]
        found = {name: archive.read(name) for name in names}
        for table, about in json.loads(archive.read(layout.MANIFEST))["tables"].items():
            for row in map(json.loads, archive.read(layout.member_of(table)).splitlines()):
                found |= {(table, row[0], c): v for c, v in zip(about["columns"], row, strict=True)}
    return found


def keeps(now, stored):
    """A migration may write out more of a JSON record, and may change nothing that it held."""
    if isinstance(now, dict) and isinstance(stored, dict):
        return all(keeps(now.get(name, ...), value) for name, value in stored.items())
    if isinstance(now, list) and isinstance(stored, list):
        return len(now) == len(stored) and all(map(keeps, now, stored))
    return now == stored


@pytest.fixture
def site(tmp_path):
    on_postgres = connection.vendor == "postgresql"
    with spare_postgres_database() if on_postgres else nullcontext() as url:
        yield Installation(tmp_path, **({"DATABASE_URL": url} if url else {}))


@pytest.mark.parametrize("archive", ARCHIVES, ids=lambda path: path.stem)
def test_it_migrates_and_opens_whole(archive, site):
    site.run("restore", archive)
    site.run("backup", "now.zip")
    stored, now = contents(archive), contents(site.home / "now.zip")
    stored |= {
        place: RENAMED_MODELS.get(value, value)
        for place, value in stored.items()
        if place[0] == "django_content_type"
    }
    assert [place for place in stored if not keeps(now.get(place, ...), stored[place])] == []
    site.run("check_ledger")
    entries = {place[1] for place in stored if place[0] == "core_event"}
    assert int(site.run("check_log").split(":")[1]) >= len(entries) > 0

    pages = set(site.run("shell", "-v0", "-c", SET_PASSWORD_AND_LIST_PAGES).split())
    with site.serving("serve") as (web, _):
        sign_in(web, "demo-administrator", "a password for this test")
        assert "Entered contract" in web.get("/history/?q=entered&export=csv").text
        assert web.get("/history/?export=csv").text.count("\n") > len(entries)
        assert [page for page in pages if web.get(page).status_code != 200] == []
    assert len(pages) > 40
