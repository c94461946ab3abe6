import base64
import glob
import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader

from core.backup import layout, sequences
from core.locks import exclusive

_ATTEMPTS = 3


@contextmanager
def _snapshot() -> Iterator[None]:
    """One moment's view of every table, which holds no writer up."""
    if connection.vendor == "sqlite":
        connection.ensure_connection()
        usual, connection.transaction_mode = connection.transaction_mode, "DEFERRED"  # type: ignore[attr-defined]
        try:
            with transaction.atomic():
                yield
        finally:
            connection.transaction_mode = usual  # type: ignore[attr-defined]
    else:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield


def _text(value: object) -> str:
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def _write_table(archive: ZipFile, name: str, table: layout.Table) -> dict[str, object]:
    columns = [field.attname for field in layout.columns_of(table)]
    rows = table._base_manager.order_by("pk").values_list(*columns)
    count, digest = 0, hashlib.sha256()
    with archive.open(layout.member_of(name), "w", force_zip64=True) as member:
        for row in rows.iterator(layout.BATCH):
            member.write(line := json.dumps(row, default=_text).encode() + b"\n")
            digest.update(line)
            count += 1
    return {"columns": columns, "rows": count, "sha256": digest.hexdigest()}


def _uploads(tables: Iterable[layout.Table]) -> set[str]:
    return {
        name
        for table in tables
        for column in layout.file_columns(table)
        for name in table._base_manager.values_list(column, flat=True)
        if name
    }


def _write_files(archive: ZipFile) -> dict[str, int]:
    media = Path(settings.MEDIA_ROOT)
    for file in filter(Path.is_file, sorted(media.rglob("*"))):
        with suppress(FileNotFoundError):
            archive.write(file, layout.FILES + file.relative_to(media).as_posix())
    return {name: member.file_size for name, member in layout.files_in(archive).items()}


def _write_archive(archive: ZipFile) -> tuple[list[str], bool]:
    """Gives the uploads that it lacks, and whether any was just deleted along with its row."""
    with _snapshot():
        loader = MigrationLoader(connection)
        migrations = sorted(set(loader.applied_migrations) & set(loader.graph.nodes))
        models = layout.tables_at(migrations)
        tables = {name: _write_table(archive, name, table) for name, table in models.items()}
        uploads = _uploads(models.values())
        last_ids = {name: last for name, last in sequences.last_ids().items() if name in tables}
    # Files come second: an upload is stored before its row, so each row above finds its file.
    files = _write_files(archive)
    manifest = {"version": layout.VERSION, "migrations": migrations, "tables": tables}
    archive.writestr(layout.MANIFEST, json.dumps(manifest | {"files": files, "last_ids": last_ids}))
    missing = uploads - files.keys()
    return sorted(missing), bool(missing and missing - _uploads(models.values()))


def _write_draft(draft: Path) -> list[str]:
    draft.touch(mode=0o600)
    for _attempt in range(_ATTEMPTS):
        with draft.open("wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
                missing, is_overtaken = _write_archive(archive)
            file.flush()
            os.fsync(file.fileno())
        if not is_overtaken:
            break
    return missing


def back_up(path: Path) -> list[str]:
    """The file appears only when it is whole, and only its owner can read it.

    Gives the uploads that rows name but the disk no longer has. The archive holds all the rest.
    """
    draft = path.with_name(f"{path.name}.{os.getpid()}.part")
    with exclusive("backup", wait=True):
        # Backups take turns, so any other draft is of one that was killed.
        for left in path.parent.glob(f"{glob.escape(path.name)}.*.part"):
            if left.stem.removeprefix(f"{path.name}.").isdecimal():
                left.unlink(missing_ok=True)
        try:
            missing = _write_draft(draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    return missing
