"""A disk that fills up, played by the system's limit on the size of a file."""

import resource
import shutil
import signal
from contextlib import contextmanager

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError
from django.urls import reverse

from contracts import services
from contracts.models import Attachment
from core import events
from core.imports.models import Import
from tests.support.api import api_client
from tests.support.contracts import make_contract

MB = 2**20
NO_ROOM = "The server has no room for this file"


@pytest.fixture
def disk(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    settings.FILE_UPLOAD_TEMP_DIR = tmp_path
    return lambda: [path for path in tmp_path.rglob("*") if path.is_file()]


@contextmanager
def room_for(size):
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


def file_of(size):
    return SimpleUploadedFile("scan.csv", b"x" * size)


@pytest.mark.parametrize("in_memory", [True, False])
@pytest.mark.parametrize("way", ["attach", "admin", "import", "api-attach", "api-import"])
def test_an_upload_that_does_not_fit_leaves_nothing(
    client, settings, disk, officer, way, in_memory
):
    settings.FILE_UPLOAD_MAX_MEMORY_SIZE = 40 * MB if in_memory else MB
    contract = make_contract(officer)
    url, data = {
        "attach": (reverse("contracts:attach", args=[contract.pk]), {}),
        "admin": (reverse("admin:contracts_attachment_add"), {"contract": contract.pk}),
        "import": (reverse("imports:new", args=["parties"]), {}),
        "api-attach": ("/api/v1/attachments/", {"contract": contract.pk}),
        "api-import": ("/api/v1/imports/upload/", {"kind": "parties"}),
    }[way]
    client.force_login(officer)
    sender, more = (api_client(officer), {"format": "multipart"}) if "api" in way else (client, {})
    with room_for(20 * MB):
        response = sender.post(url, data | {"file": file_of(21 * MB)}, **more)
    assert response.status_code == (400 if "api" in way else 200)
    assert NO_ROOM in response.text
    assert (disk(), Attachment.objects.count(), Import.objects.count()) == ([], 0, 0)


def test_a_large_upload_that_fits_is_stored_whole(client, disk, officer):
    client.force_login(officer)
    url = reverse("contracts:attach", args=[make_contract(officer).pk])
    client.post(url, {"file": file_of(3 * MB)})
    assert [path.read_bytes() for path in disk()] == [b"x" * 3 * MB]


def test_an_upload_leaves_room_for_the_database(client, disk, officer, monkeypatch):
    usage = shutil.disk_usage(".")._replace(free=2000)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage)
    client.force_login(officer)
    url = reverse("contracts:attach", args=[make_contract(officer).pk])
    assert NO_ROOM in client.post(url, {"file": file_of(1000)}).text
    assert disk() == []


def test_a_file_whose_row_cannot_be_saved_is_removed(disk, officer, monkeypatch):
    def full(*args, **kwargs):
        raise OperationalError("database or disk is full")

    contract = make_contract(officer)
    monkeypatch.setattr(events, "record", full)
    with pytest.raises(OperationalError):
        services.attach_file(contract=contract, file=file_of(10), by=officer)
    assert (disk(), Attachment.objects.count()) == ([], 0)
