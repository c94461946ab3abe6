from typing import Any
from zipfile import ZipFile, ZipInfo

from django.db import connection, models
from django.db.migrations.loader import MigrationLoader

VERSION = 1
MANIFEST = "manifest.json"
FILES = "files/"
BATCH = 1000

Migration = tuple[str, str]
Table = type[models.Model]


def tables_at(migrations: list[Migration]) -> dict[str, Table]:
    """The tables as those migrations leave them. Sessions are left out: they are credentials."""
    state = MigrationLoader(connection).project_state(migrations)
    return {
        model._meta.db_table: model
        for model in state.apps.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy and model._meta.app_label != "sessions"
    }


def columns_of(table: Table) -> "list[models.Field[Any, Any]]":
    return [field for field in table._meta.local_concrete_fields if not field.generated]


def file_columns(table: Table) -> list[str]:
    return [field.attname for field in columns_of(table) if isinstance(field, models.FileField)]


def files_in(archive: ZipFile) -> dict[str, ZipInfo]:
    """By their names in the folder of uploads."""
    return {
        member.filename.removeprefix(FILES): member
        for member in archive.infolist()
        if member.filename.startswith(FILES) and not member.is_dir()
    }


def member_of(table_name: str) -> str:
    return f"tables/{table_name}.jsonl"
