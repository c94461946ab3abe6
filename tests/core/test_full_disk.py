import errno
import shutil
import tempfile

import pytest

pytestmark = pytest.mark.django_db


def health(client):
    reply = client.get("/healthz")
    return reply.status_code, reply.json()["status"], reply.json()["disk"]


def test_healthz_tells_of_a_disk_with_too_little_room(client, settings):
    assert health(client) == (200, "ok", "ok")
    settings.RATEBOOK_LEAST_FREE_MB = shutil.disk_usage(settings.RATEBOOK_HOME).total // 2**20 + 1
    assert health(client) == (503, "down", "full")


def test_healthz_tells_of_a_spent_quota_although_the_disk_has_room(client, monkeypatch):
    def refuse(**options):
        raise OSError(errno.EDQUOT, "Disk quota exceeded")

    monkeypatch.setattr(tempfile, "TemporaryFile", refuse)
    assert health(client) == (503, "down", "full")


def test_healthz_tells_when_uploads_cannot_be_written(client, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    settings.MEDIA_ROOT.write_text("a file where the folder should be")
    assert health(client) == (503, "down", "unwritable")
