"""What an archive lacks, found before anything is restored from it."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import PureWindowsPath
from typing import Any
from zipfile import ZipFile

from django.utils.translation import gettext as _

from core.backup import layout

Manifest = dict[str, Any]


def listed(names: Iterable[object], most: int = 20) -> str:
    every = [str(name) for name in names]
    return ", ".join(every[:most]) + (f", … ({len(every)})" if len(every) > most else "")


def _leads_elsewhere(name: str) -> bool:
    path = PureWindowsPath(name)  # which reads both kinds of slash
    return bool(path.anchor) or ".." in path.parts


class Inventory:
    """Reads every row once. Only a newer archive lists its files and has its tables' hashes."""

    def __init__(self, archive: ZipFile, manifest: Manifest) -> None:
        self.archive, self.manifest = archive, manifest
        self.tables = layout.tables_at(manifest["migrations"])
        self.members = set(archive.namelist())
        self.ids: dict[str, set[Any]] = {}
        self.used: dict[str, set[Any]] = defaultdict(set)
        self.uploads: set[str] = set(manifest.get("files", ()))
        self.faults = [fault for name in sorted(self.tables) for fault in self._table_faults(name)]
        if unplaced := sorted(manifest["tables"].keys() - self.tables.keys()):
            text = _("The migrations of these tables are missing: %(tables)s.")
            self.faults.append(text % {"tables": listed(unplaced)})
        self.faults += [*self._loose_ends(), *self._file_faults()]

    @property
    def missing_files(self) -> list[str]:
        return sorted(name for name in self.uploads if layout.FILES + name not in self.members)

    def _table_faults(self, name: str) -> Iterator[str]:
        stated, columns = self.manifest["tables"].get(name), layout.columns_of(self.tables[name])
        if stated is None or layout.member_of(name) not in self.members:
            yield _("The table %(table)s is missing.") % {"table": name}
            return
        if lacking := {field.attname for field in columns} - set(stated["columns"]):
            text = _("The table %(table)s lacks columns: %(columns)s.")
            yield text % {"table": name, "columns": listed(sorted(lacking))}
            return
        try:
            count, digest = self._read(name, stated["columns"])
        except (ValueError, TypeError, KeyError):
            yield _("The table %(table)s is damaged.") % {"table": name}
            return
        if count != stated["rows"]:
            text = _("Rows in the table %(table)s: %(found)s, and there should be %(stated)s.")
            yield text % {"table": name, "found": count, "stated": stated["rows"]}
        elif digest != stated.get("sha256", digest):
            yield _("The table %(table)s is not as it was backed up.") % {"table": name}

    def _read(self, name: str, names: list[str]) -> tuple[int, str]:
        table, digest, count = self.tables[name], hashlib.sha256(), 0
        fields = {field.attname: field for field in layout.columns_of(table)}
        ids: set[Any] = set()
        gathered = [(names.index(table._meta.pk.attname), ids)]
        gathered += [(names.index(column), self.uploads) for column in layout.file_columns(table)]
        for place, column in enumerate(names):
            if target := fields[column].related_model:
                gathered.append((place, self.used[target._meta.db_table]))  # type: ignore[union-attr]
        with self.archive.open(layout.member_of(name)) as lines:
            for line in lines:
                digest.update(line)
                count += 1
                if len(row := json.loads(line)) != len(names):
                    raise ValueError(line)
                for place, values in gathered:
                    if row[place] not in (None, ""):
                        values.add(row[place])
        self.ids[name] = ids
        return count, digest.hexdigest()

    def _loose_ends(self) -> Iterator[str]:
        for name, used in sorted(self.used.items()):
            if lacking := used - self.ids.get(name, used):
                text = _("Other rows refer to rows that %(table)s lacks, with the ids %(ids)s.")
                yield text % {"table": name, "ids": listed(sorted(lacking))}

    def _file_faults(self) -> Iterator[str]:
        sizes = self.manifest.get("files", {})
        for name, member in layout.files_in(self.archive).items():
            if _leads_elsewhere(name) or member.file_size != sizes.get(name, member.file_size):
                yield _("The file %(name)s is not as it was backed up.") % {"name": name}
