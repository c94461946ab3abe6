import json
import shutil
import zlib
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils._os import safe_join
from django.utils.translation import gettext as _

from core.backup import layout, sequences
from core.backup.checking import Inventory, listed
from core.batches import batched
from core.models import Organisation


def _manifest(archive: ZipFile) -> dict[str, Any]:
    if archive.testzip() is not None:
        raise BadZipFile
    manifest: dict[str, Any] = json.loads(archive.read(layout.MANIFEST))
    manifest["migrations"] = [tuple(name) for name in manifest["migrations"]]
    known = MigrationExecutor(connection).loader.graph.nodes
    if manifest["version"] > layout.VERSION or not set(manifest["migrations"]) <= set(known):
        raise ValidationError(_("This backup is from a newer Ratebook. Upgrade first."))
    if (Organisation._meta.app_label, "0001_initial") not in manifest["migrations"]:
        raise BadZipFile
    return manifest


def _build_schema(migrations: list[layout.Migration]) -> None:
    executor = MigrationExecutor(connection)
    applied = set(executor.loader.applied_migrations)
    has_tables = Organisation._meta.db_table in connection.introspection.table_names()
    if applied - set(migrations) or (has_tables and Organisation.objects.exists()):
        raise ValidationError(_("This database is in use. Restore into a new, empty one."))
    lacking = set(migrations) - applied
    in_order = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
    plan = [step for step in in_order if (step[0].app_label, step[0].name) in lacking]
    executor.migrate(sorted(lacking), plan=plan)


def _load_table(archive: ZipFile, table: layout.Table, names: list[str]) -> None:
    """Plain SQL, because the ORM would stamp the rows with today's date."""
    by_name = {field.attname: field for field in layout.columns_of(table)}
    fields, quoted = [by_name[name] for name in names], connection.ops.quote_name
    columns = ", ".join(quoted(str(field.column)) for field in fields)
    slots = ", ".join(["%s"] * len(fields))
    insert = f"INSERT INTO {quoted(table._meta.db_table)} ({columns}) VALUES ({slots})"

    def prepared(line: bytes) -> list[Any]:
        return [
            field.get_db_prep_save(None if value is None else field.to_python(value), connection)
            for field, value in zip(fields, json.loads(line), strict=True)
        ]

    with (
        archive.open(layout.member_of(table._meta.db_table)) as lines,
        connection.cursor() as cursor,
    ):
        for batch in batched(lines, layout.BATCH):
            cursor.executemany(insert, [prepared(line) for line in batch])


def _load_files(archive: ZipFile, made: list[Path]) -> None:
    """A file that is there already, as after a move to PostgreSQL, is replaced only whole."""
    for name, member in layout.files_in(archive).items():
        target = Path(safe_join(settings.MEDIA_ROOT, name))
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f"{target.name}.part")
        made += [draft] if target.exists() else [draft, target]
        with archive.open(member) as source, draft.open("wb") as copy:
            shutil.copyfileobj(source, copy)
        draft.replace(target)


def _load_rows(archive: ZipFile, manifest: dict[str, Any]) -> None:
    tables = layout.tables_at(manifest["migrations"])
    operations = connection.ops
    # Migrating has already put in rows, such as the official series, which the backup holds too.
    operations.execute_sql_flush(operations.sql_flush(no_style(), list(tables), allow_cascade=True))
    for name, table in tables.items():
        try:
            _load_table(archive, table, manifest["tables"][name]["columns"])
        except (ValidationError, ValueError, TypeError, IntegrityError, DataError) as error:
            raise _refusal([_("The table %(table)s is damaged.") % {"table": name}]) from error
    with connection.cursor() as cursor:
        for statement in operations.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)
    sequences.advance(manifest.get("last_ids", {}))
    sequences.advance_past_mentions()


def _load(archive: ZipFile, manifest: dict[str, Any]) -> None:
    made: list[Path] = []
    try:
        with transaction.atomic():
            _load_rows(archive, manifest)
            _load_files(archive, made)
    except BaseException:
        for file in made:
            with suppress(OSError):
                file.unlink()
        raise


def _refusal(faults: list[str]) -> ValidationError:
    return ValidationError([_("This backup is not whole, so nothing was restored."), *faults])


def _require_whole(inventory: Inventory, allow_missing_files: bool) -> None:
    faults = list(inventory.faults)
    if (missing := inventory.missing_files) and not allow_missing_files:
        faults.append(_("Uploaded files are missing: %(names)s.") % {"names": listed(missing)})
        if not inventory.faults:
            faults.append(_("To restore the rest without them, add --allow-missing-files."))
    if faults:
        raise _refusal(faults)


def restore(path: Path, *, allow_missing_files: bool = False) -> int:
    """Load a backup into a database that has no organisation, migrate it, and count its rows."""
    with ExitStack() as stack:
        try:
            archive = stack.enter_context(ZipFile(path))
            manifest = _manifest(archive)
            inventory = Inventory(archive, manifest)
        except (BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, AttributeError):
            text = _("This file is not a Ratebook backup, or it is damaged.")
            raise ValidationError(text) from None
        _require_whole(inventory, allow_missing_files)
        del inventory  # it holds every row's id
        _build_schema(manifest["migrations"])
        _load(archive, manifest)
    call_command("migrate", verbosity=0)
    return sum(table["rows"] for table in manifest["tables"].values())
