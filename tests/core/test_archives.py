"""What `backup` and `restore` refuse or report, tried without a separate installation."""

import errno
import json
import signal
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.contrib.admin.models import LogEntry
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.core.management import CommandError, call_command
from django.db import connection

from contracts import services
from contracts.models import Party
from core import events
from core.backup import layout, restoring, sequences, writing
from tests.support.contracts import make_contract, make_party
from tests.support.shared import ROOT

RELEASED = ROOT / "tests/install/stored/demo-1.zip"
ITEMS = layout.member_of("contracts_rateitem")


def members_of(path):
    with ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def refusal(members, folder):
    with ZipFile(folder / "changed.zip", "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    with pytest.raises(ValidationError) as refused:
        restoring.restore(folder / "changed.zip")
    return " ".join(refused.value.messages)


def test_all_that_an_earlier_releases_archive_lacks_is_named(db, tmp_path):
    members = members_of(RELEASED)
    upload = next(name for name in members if name.startswith(layout.FILES))
    del members[upload], members[layout.member_of("freight_tariff")]
    orders = members[layout.member_of("contracts_order")].splitlines(keepends=True)
    members[layout.member_of("contracts_order")] = b"".join(orders[:-2])
    # An item goes and the count is made to agree, so only the rates that need it can tell.
    first, _end, members[ITEMS] = members[ITEMS].partition(b"\n")
    manifest = json.loads(members[layout.MANIFEST])
    manifest["tables"]["contracts_rateitem"]["rows"] -= 1
    members[layout.MANIFEST] = json.dumps(manifest)
    members["files/../outside"] = b""

    text = refusal(members, tmp_path)
    assert f"Uploaded files are missing: {upload.removeprefix(layout.FILES)}." in text
    assert "The table freight_tariff is missing." in text
    assert f"contracts_order: {len(orders) - 2}, and there should be {len(orders)}." in text
    assert f"contracts_rateitem lacks, with the ids {json.loads(first)[0]}." in text
    assert "The file ../outside is not as it was backed up." in text


@pytest.fixture
def upload(transactional_db, officer, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    file = ContentFile(b"signed", name="contract.pdf")
    return services.attach_file(contract=make_contract(officer), file=file, by=officer)


def test_an_altered_row_and_a_file_cut_short_are_named(upload, tmp_path):
    assert writing.back_up(tmp_path / "backup.zip") == []
    members = members_of(tmp_path / "backup.zip")
    members[ITEMS] = members[ITEMS].replace(b"Item A", b"Item B")
    members[layout.FILES + upload.file.name] = b"sig"
    text = refusal(members, tmp_path)
    assert "The table contracts_rateitem is not as it was backed up." in text
    assert f"The file {upload.file.name} is not as it was backed up." in text


def test_a_backup_names_an_upload_that_the_disk_has_lost(upload, tmp_path):
    Path(upload.file.path).unlink()
    with pytest.raises(CommandError, match=upload.file.name):
        call_command("backup", tmp_path / "backup.zip")
    with pytest.raises(ValidationError, match="--allow-missing-files"):
        restoring.restore(tmp_path / "backup.zip")
    with pytest.raises(ValidationError, match="This database is in use"):
        restoring.restore(tmp_path / "backup.zip", allow_missing_files=True)


def test_an_upload_deleted_during_a_backup_is_not_missed(upload, officer, tmp_path, monkeypatch):
    write_files = writing._write_files

    def after_a_deletion(archive):
        monkeypatch.undo()
        services.remove_attachment(attachment=upload, by=officer)
        return write_files(archive)

    monkeypatch.setattr(writing, "_write_files", after_a_deletion)
    assert writing.back_up(tmp_path / "backup.zip") == []
    assert members_of(tmp_path / "backup.zip")[layout.member_of("contracts_attachment")] == b""


def _fill_the_disk(archive):
    raise OSError(errno.ENOSPC, "No space left on device")


def _be_stopped(archive):
    signal.raise_signal(signal.SIGTERM)


@pytest.mark.parametrize(
    ("mishap", "error"), [(_fill_the_disk, CommandError), (_be_stopped, SystemExit)]
)
def test_a_failed_backup_leaves_the_earlier_one_and_no_part_file(
    transactional_db, tmp_path, monkeypatch, mishap, error
):
    (tmp_path / "backup.zip").write_bytes(b"earlier")
    (tmp_path / "backup.zip.1.part").write_bytes(b"of a backup that was killed")
    monkeypatch.setattr(writing, "_write_archive", mishap)
    with pytest.raises(error):
        call_command("backup", tmp_path / "backup.zip")
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == {
        "backup.zip": b"earlier"
    }


def test_lost_sequences_are_worked_out_from_what_still_names_a_row(officer):
    last = make_party(officer).pk
    gone = Party(pk=last + 20, organisation=officer.organisation, name="Gone")
    events.record(gone, "core.deleted", by=officer, name=gone.name)
    sequences.advance_past_mentions()
    assert make_party(officer).pk == last + 21
    gone.pk = last + 100
    LogEntry.objects.log_actions(officer.pk, [gone], action_flag=3)
    sequences.advance_past_mentions()
    assert make_party(officer).pk == last + 101


@pytest.mark.sqlite
def test_a_migration_that_rebuilds_a_table_keeps_its_sequence(transactional_db, officer):
    last = Party.objects.create(organisation=officer.organisation, name="Gone").pk
    Party._base_manager.all()._raw_delete("default")
    sequences.remember(plan=["a step"])
    with connection.schema_editor() as editor:
        editor._remake_table(Party)
    assert sequences.last_ids().get("contracts_party", 0) < last
    sequences.put_back(plan=["a step"])
    assert make_party(officer).pk == last + 1
