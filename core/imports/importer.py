"""What an app writes to offer an import. It goes in the app's `importers` module:

    @register
    class RateImporter(Importer):
        key = "rates"
        title = _("Rate table")
        target_model = Contract
        columns = [
            TextColumn("code", _("Code"), aliases=["kodas", "kod"], example="A-1"),
            NumberColumn("rate", _("Rate"), places=4, minimum=0, example="12.50"),
        ]

        def apply(self, rows):
            known = ...  # one query for the batch
            for row in rows:
                if ...:
                    self.refuse(row, _("This code has another rate already."), "code")
            ...  # one bulk_create
            self.added += len(new)
            self.already_there += len(rows) - len(new)

The pages, the template to download and the API follow from that. Link to the page with
`{% url "imports:new" "rates" %}?target={{ contract.pk }}`; commands and tests call
`core.imports.running.run_import`.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar, TypeVar

from django.db.models import Model, QuerySet
from django_stubs_ext import StrOrPromise

from core.access import scoped
from core.errors import REFUSALS, messages_by_field
from core.forms import ScopedForm
from core.models import Organisation, Role, User
from core.registry import Registry
from core.tables import Column, Problem, Row, Source


@dataclass(frozen=True)
class Part:
    """One table of a workbook, on the sheet named `title` or an alias, or with these headings."""

    key: str
    title: StrOrPromise
    columns: Sequence[Column]
    _: KW_ONLY
    aliases: Sequence[str] = ()
    optional: bool = False


class Importer:
    """One instance serves one run, so it may keep on `self` what it learns from batch to batch.

    A run is one transaction. It is undone if anything was refused, and also after the trial that
    the preview shows, so anything outside the database waits for `transaction.on_commit`.
    Importing a file twice must add nothing: `apply` knows each row by its natural key.
    """

    key: ClassVar[str]  # in addresses: lower case and hyphens
    title: ClassVar[StrOrPromise]
    description: ClassVar[StrOrPromise] = ""
    role: ClassVar[Role] = Role.OFFICER
    # True where every such file changes a price or moves money. Where the organisation requires
    # two people, another person then approves it after seeing its preview.
    changes_money: ClassVar[bool] = False
    # Either the columns of one table, or the parts of a workbook in the order they are applied.
    columns: ClassVar[Sequence[Column]] = ()
    parts: ClassVar[Sequence[Part]] = ()
    # The model of the row that the file goes into, such as a contract: `self.target`.
    target_model: ClassVar[type[Model] | None] = None
    # Further fields to ask for; `self.options` is the form's cleaned data.
    options_form: ClassVar[type[ScopedForm] | None] = None
    batch_size: ClassVar[int] = 500
    # A file up to this size, unpacked, is done while the user waits; a larger one by a job.
    quick_bytes: ClassVar[int] = 500_000

    def __init__(
        self,
        *,
        source: Source,
        by: User | None,
        organisation: Organisation | None,
        target: Any,
        options: Mapping[str, Any],
    ) -> None:
        """`by` is None for a command."""
        self.source = source
        self.by = by
        self.organisation = organisation
        self.target = target
        self.options = options
        self.added = self.updated = self.already_there = 0
        self.notes: list[str] = []  # sentences for the summary
        self.problems: list[Problem] = []

    @classmethod
    def targets(cls, user: User) -> QuerySet[Any]:
        """The rows that this user may import into."""
        assert cls.target_model
        return scoped(cls.target_model._default_manager.all(), user)

    @classmethod
    def changes_money_in(cls, target: Any) -> bool:
        """Override where `changes_money` depends on the target."""
        return cls.changes_money

    @classmethod
    def columns_for(cls, target: Any) -> Sequence[Column]:
        """Override where the columns depend on the target, which may not be chosen yet (None)."""
        return cls.columns

    @classmethod
    def parts_for(cls, target: Any) -> list[Part]:
        columns = cls.columns_for(target)
        return list(cls.parts) or ([Part("", cls.title, columns)] if columns else [])

    def read(self) -> Iterable[Row] | None:
        """Override to parse `self.source` yourself: XML, or a layout that is not a plain table.

        Give `Row(number, values)` items, or None to have the file read as the usual table. Raise
        `TableError` to refuse the file and `NeedsAnswers` to ask (see `self.source.answers`).
        """
        return None

    def start(self) -> None:
        """Called in the transaction before the first batch: the place to lock the target."""

    def apply(self, rows: list[Row]) -> None:
        """Save one batch, and count it in `added`, `updated` and `already_there`."""
        raise NotImplementedError

    def apply_part(self, part: str, rows: list[Row]) -> None:
        """Override in place of `apply` where there are `parts`; `part` is the key of one."""
        self.apply(rows)

    def finish(self) -> None:
        """Called after the last batch if nothing was refused: last checks, and the event log."""

    def result_url(self) -> str:
        """Where the user goes to see what was imported."""
        return str(getattr(self.target, "get_absolute_url", str)())

    def refuse(self, row: Row, message: StrOrPromise, column: str = "") -> None:
        """Note a problem and carry on, so that the user sees them all. `column` is a key."""
        self.problems.append(row.problem(str(message), column))

    @contextmanager
    def checking(self, row: Row) -> Iterator[None]:
        """Turn a refusal from a model, a rule or a service into a problem of this row."""
        try:
            yield
        except REFUSALS as error:
            for column, messages in messages_by_field(error).items():
                self.refuse(row, " ".join(messages), column)


IMPORTERS: Registry[type[Importer]] = Registry("importers")

T = TypeVar("T", bound=type[Importer])


def register(importer: T) -> T:
    IMPORTERS.add(importer.key, importer)
    return importer


def importers_for(user: User) -> list[type[Importer]]:
    """Those for which the user has the role, and something to import into."""
    usable = [
        importer
        for importer in IMPORTERS.values()
        if user.has_role(importer.role)
        and (not importer.target_model or importer.targets(user).exists())
    ]
    return sorted(usable, key=lambda importer: str(importer.title))
