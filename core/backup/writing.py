import base64
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader

from core.backup import layout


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
    count = 0
    with archive.open(layout.member_of(name), "w", force_zip64=True) as member:
        for row in rows.iterator(layout.BATCH):
            member.write(json.dumps(row, default=_text).encode() + b"\n")
            count += 1
    return {"columns": columns, "rows": count}


def _write_archive(archive: ZipFile) -> None:
    with _snapshot():
        loader = MigrationLoader(connection)
        migrations = sorted(set(loader.applied_migrations) & set(loader.graph.nodes))
        tables = {
            name: _write_table(archive, name, table)
            for name, table in layout.tables_at(migrations).items()
        }
    # Files come second: an upload is stored before its row, so each row above finds its file.
    media = Path(settings.MEDIA_ROOT)
    for file in sorted(media.rglob("*")):
        if file.is_file():
            archive.write(file, layout.FILES + file.relative_to(media).as_posix())
    manifest = {"version": layout.VERSION, "migrations": migrations, "tables": tables}
    archive.writestr(layout.MANIFEST, json.dumps(manifest))


def back_up(path: Path) -> None:
    """The file appears only when it is whole, and only its owner can read it."""
    draft = path.with_name(f"{path.name}.{os.getpid()}.part")
    draft.touch(mode=0o600)
    try:
        with ZipFile(draft, "w", ZIP_DEFLATED) as archive:
            _write_archive(archive)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
