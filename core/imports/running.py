"""Running an importer over a file: all of it or nothing."""

from argparse import ArgumentParser
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from core import events, races
from core.approvals.guard import watching
from core.errors import REFUSALS, message
from core.imports.importer import IMPORTERS, Importer, Part
from core.models import Organisation, User
from core.planner import Growth
from core.tables import NeedsAnswers, Problem, Question, Row, Source, Table, TableError, limits
from core.tables.columns import in_every_language

# Called with the rows done and the rows in all, which is 0 where that is not known.
Progress = Callable[[int, int], None]
# The key of a part, and its rows.
Stream = tuple[str, Iterable[Row | Problem]]


@dataclass(frozen=True)
class Summary:
    added: int
    updated: int
    already_there: int
    notes: list[str]

    def __str__(self) -> str:
        counts = _("Added: %(added)s. Changed: %(updated)s. Already there: %(already_there)s.")
        return "\n".join([counts % vars(self), *self.notes])


class NeedsSecondPerson(TableError):
    def __init__(self) -> None:
        super().__init__(
            _(
                "This file changes a price or moves money, so a second person must approve it. "
                "Upload it under Imports."
            )
        )


class Run:
    """One importer's pass over one file."""

    def __init__(
        self,
        importer: Importer,
        progress: Progress = lambda done, total: None,
        *,
        is_approved: bool = False,
    ) -> None:
        self.importer = importer
        self.is_approved = is_approved
        # Known beforehand for some kinds of file, and for the others once the rows are applied.
        self.needs_second_person = bool(
            importer.by
            and importer.by.organisation.requires_two_people
            and importer.changes_money_in(importer.target)
        )
        self.progress = progress
        self.tables: list[tuple[Part, Table]] = []
        self.first_rows: dict[str, list[Row]] = {}
        self.done = self.total = 0
        self._streams: list[Stream] | None = None

    def _find_tables(self) -> None:
        source, parts = self.importer.source, self.importer.parts_for(self.importer.target)
        names = {p.key: [p.key, *in_every_language(p.title), *p.aliases] for p in parts}
        # A part that any list of names would fit must not take a more exacting part's sheet.
        for part in sorted(parts, key=lambda p: (p.optional, -sum(c.required for c in p.columns))):
            table = Table(
                source,
                part.columns,
                key=part.key,
                sheet_names=names[part.key] if part.key else (),
                taken=[table.sheet for _part, table in self.tables if table.header],
                optional=part.optional,
            )
            self.tables.append((part, table))
        self.tables.sort(key=lambda pair: list(names).index(pair[0].key))

    def _survey(self) -> None:
        questions: list[Question] = []
        for _part, table in self.tables:
            try:
                self.total += table.survey()
            except NeedsAnswers as error:
                questions += error.questions
        if questions:
            raise NeedsAnswers(questions)

    def prepare(self) -> list[Stream]:
        """Find the tables and settle how they are written, which needs no transaction."""
        if self._streams is None:
            self._streams = self._open()
        return self._streams

    def _open(self) -> list[Stream]:
        if (own := self.importer.read()) is not None:
            return [("", own)]
        self._find_tables()
        self._survey()
        return [(part.key, table.outcomes()) for part, table in self.tables]

    def _batches(self, part: str, outcomes: Iterable[Row | Problem]) -> Iterator[list[Row]]:
        problems, remaining = self.importer.problems, iter(outcomes)
        while len(problems) < limits.PROBLEMS and (
            batch := list(islice(remaining, self.importer.batch_size))
        ):
            problems.extend(item for item in batch if isinstance(item, Problem))
            if rows := [item for item in batch if isinstance(item, Row)]:
                self.first_rows.setdefault(part, rows[:10])
                yield rows
            self.done += len(rows)
            self.progress(self.done, self.total)

    def _refuse_if_faulty(self) -> None:
        if problems := self.importer.problems:
            sheets = list(dict.fromkeys(problem.sheet for problem in problems))
            problems.sort(key=lambda problem: (sheets.index(problem.sheet), problem.row or 0))
            raise TableError(problems[: limits.PROBLEMS])

    def _apply(self, streams: list[Stream]) -> None:
        importer = self.importer
        try:
            importer.start()
            for part, outcomes in streams:
                # Rows that refer to refused rows of an earlier sheet would only echo its problems.
                sound, growth, written = not importer.problems, Growth(), 0
                for rows in self._batches(part, outcomes):
                    if sound:
                        growth.reached(written)
                        importer.apply_part(part, rows)
                        written += len(rows)
            if not importer.problems:
                importer.finish()
        except NeedsAnswers:
            raise
        except TableError as error:
            importer.problems += error.problems
        except REFUSALS as error:
            importer.problems.append(Problem(message(error)))
        except IntegrityError as error:
            # Only PostgreSQL lets another writer in between an importer's look and its insert.
            if getattr(error.__cause__, "sqlstate", None) != races.UNIQUE_VIOLATION:
                raise
            text = _("Somebody has just added a record that is in this file too. Check it again.")
            importer.problems.append(Problem(text))
        self._refuse_if_faulty()

    def read_only(self) -> None:
        """Find what can be found without the database."""
        for part, outcomes in self.prepare():
            for _rows in self._batches(part, outcomes):
                pass
        self._refuse_if_faulty()

    def _require_approval(self, keep: bool) -> None:
        if keep and self.needs_second_person and not self.is_approved:
            raise NeedsSecondPerson

    def apply(self, *, keep: bool = True) -> Summary:
        streams, importer = self.prepare(), self.importer
        self._require_approval(keep)
        with transaction.atomic(), events.acting(importer.by), watching() as watch:
            if owner := importer.organisation:
                # An organisation's imports take turns, or the same file sent twice could add twice.
                Organisation.objects.select_for_update(no_key=True).get(pk=owner.pk)
            self._apply(streams)
            self.needs_second_person |= watch.needed
            self._require_approval(keep)
            transaction.set_rollback(not keep)
        return Summary(importer.added, importer.updated, importer.already_there, self.notes)

    @property
    def notes(self) -> list[str]:
        skipped = [str(note) for _part, table in self.tables for note in table.skipped]
        return self.importer.notes + skipped


def run_import(
    key: str,
    file: Path | str | bytes,
    *,
    by: User | None,
    organisation: Organisation | None = None,
    target: Any = None,
    options: Mapping[str, Any] | None = None,
    answers: Mapping[str, str] | None = None,
    name: str = "",
) -> Summary:
    """Import a file now, or raise `TableError` having saved nothing.

    A command passes `by=None`, and the organisation if there is one. `options` are values as the
    importer's form would clean them.
    """
    importer = IMPORTERS[key]
    if by:
        authorise(importer, by, target)
    instance = importer(
        source=Source(file, name=name, answers=answers),
        by=by,
        organisation=by.organisation if by else organisation,
        target=target,
        options=options or {},
    )
    return Run(instance).apply()


def authorise(importer: type[Importer], by: User, target: Any) -> None:
    by.require(importer.role)
    if target is not None and not importer.targets(by).filter(pk=target.pk).exists():
        raise PermissionDenied(_("You may not import into “%(name)s”.") % {"name": target})


def add_answer_option(parser: ArgumentParser) -> None:
    """Gives a command `--answer KEY=VALUE`; pass on `answers=dict(options["answers"])`."""

    def answer(text: str) -> tuple[str, str]:
        key, value = text.split("=", 1)
        return key, value

    parser.add_argument(
        "--answer",
        action="append",
        default=[],
        type=answer,
        dest="answers",
        metavar="KEY=VALUE",
        help="settle what the file leaves open, such as decimal=comma, dates=dmy, encoding=cp1257",
    )
