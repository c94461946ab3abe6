"""What the readers of downloads share."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

from django.utils.translation import gettext as _

from core.tables import (
    NeedsAnswers,
    Question,
    RawRow,
    Row,
    Sheet,
    Source,
    TableError,
    cell_text,
    folded,
    limits,
)
from series.models import Kind, Series, nbp
from series.services.official import SERIES

_MOST_CHOICES = 600


@dataclass(frozen=True)
class Target:
    """One series, or every currency of an NBP table."""

    series: Series | None = None
    family: str = ""
    base: int | None = None

    @property
    def code(self) -> str:
        return self.series.code if self.series else self.family

    @property
    def official_code(self) -> str:
        return self.code if not self.series or self.series.is_official else ""

    @property
    def kind(self) -> str:
        return self.series.kind if self.series else Kind.EXCHANGE_RATE

    @property
    def nbp_table(self) -> str:
        return nbp.TABLES.get(nbp.family_of(self.official_code), "")

    def require_periods(self, *built_in: str) -> None:
        """For a download of indices, changes or prices, which fits only these built-in series."""
        if not self.series or self.series.is_daily:
            raise TableError(_("This file holds monthly figures, and this series is dated by day."))
        if self.official_code in SERIES.keys() - set(built_in):
            text = _("This publisher does not publish %(code)s.")
            raise TableError(text % {"code": self.code})
        if self.kind == Kind.RELATIVE:
            raise TableError(_("This file does not give figures with the previous period = 100."))


@dataclass(frozen=True)
class Download:
    """Each row has a `period` and a `value`, and may have a `base`, `currency` and `flag`."""

    publisher: str
    rows: Sequence[Row]
    notes: list[str] = field(default_factory=list)


def find_headings(source: Source, fits: Callable[[list[str]], bool]) -> tuple[Sheet, RawRow] | None:
    """The first row near the top whose folded cells fit."""
    for sheet in source.candidates if source.kind != "xml" else []:
        # A text file is tried with each separator, and a wrong one may not parse.
        with suppress(TableError):
            for row in islice(sheet, limits.HEADER_ROWS):
                if fits([folded(cell_text(cell)) for cell in row.cells]):
                    return sheet, row
    return None


def listed(rows: Iterable[Row], key: str) -> str:
    labels = list(dict.fromkeys(str(row[key]) for row in rows))
    return "; ".join(f"“{label}”" for label in labels[:5]) + ("; …" if labels[5:] else "")


def keep(rows: list[Row], key: str, fits: Callable[[str], object], refusal: str) -> list[Row]:
    """The rows whose folded label fits. `refusal` may name what the file has as `%(found)s`."""
    good = {label for label in {row[key] for row in rows} if fits(folded(label))}
    if not good:
        raise TableError(refusal % {"found": listed(rows, key)})
    return [row for row in rows if row[key] in good]


def choose(rows: list[Row], keys: Iterable[str], source: Source) -> list[Row]:
    """Narrows the rows to one series, asking about each column that still holds several."""
    for key in keys:
        labels = list(dict.fromkeys(row[key] for row in rows))
        if len(labels) < 2:
            continue
        if (answer := source.answers.get(key)) not in labels:
            text = _("The file holds several series. Which “%(name)s” is to be read?")
            choices = {label: label for label in labels[:_MOST_CHOICES]}
            raise NeedsAnswers([Question(key, text % {"name": rows[0].headings[key]}, choices)])
        rows = [row for row in rows if row[key] == answer]
    return rows


def with_values(rows: Iterable[Row]) -> list[Row]:
    """A publisher lists a month with no value where nothing was published."""
    return [row for row in rows if row["value"] is not None]
