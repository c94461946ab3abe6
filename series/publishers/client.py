"""What every publisher's client offers."""

import csv
import json
import re
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, TypeVar

from django.conf import settings
from django.utils import timezone

from core import unreadable
from core.dates import Month
from core.periods import Span, parse_period, span_of
from core.tables import TableError
from series.publishers.faults import Fault, PassingFault, Postponed
from series.publishers.http import Reply, get
from series.rules.observations import Observation

T = TypeVar("T")

_ATTEMPTS = 3
_LONGEST_WAIT_SECONDS = 60
_QUOTED = re.compile(r'"([^"]+)"')
_NUMBER = re.compile(r"[+-]?([0-9]{1,20}\.?[0-9]{0,20}|\.[0-9]{1,20})([eE][+-]?[0-9]{1,2})?")
# What a parser meets in a reply of another shape than the documented one.
_MISSHAPEN = (
    ArithmeticError,
    AttributeError,
    LookupError,
    RecursionError,
    TypeError,
    ValueError,
    csv.Error,
)


@dataclass(frozen=True, slots=True)
class Query:
    dataset: str
    selection: str = ""
    span_months: int = 1  # 3 asks for quarters and 12 for years

    @property
    def names(self) -> list[str]:
        """What the selection gives by its name, in quotation marks, for want of its code."""
        return _QUOTED.findall(self.selection)

    @property
    def codes(self) -> list[str]:
        return _QUOTED.sub(" ", self.selection).split()

    @property
    def named_codes(self) -> dict[str, str]:
        parts = (part.partition("=") for part in self.codes)
        return {name: code for name, equals, code in parts if equals}

    @property
    def lone_codes(self) -> list[str]:
        return [part for part in self.codes if "=" not in part]


@dataclass(frozen=True, slots=True)
class Page:
    """One reply, read."""

    reply: Reply
    figures: Sequence[Observation] = ()
    title: str = ""
    # The dataset had figures for the range, but none that the selection fits.
    unmatched: bool = False


@dataclass(frozen=True, slots=True)
class Dataset:
    code: str
    title: str
    details: str = ""


@dataclass(frozen=True, slots=True)
class Member:
    """One series of a dataset."""

    selection: str
    names: Mapping[str, str]  # by language
    labels: frozenset[str] = frozenset()  # of each of its codes, in every language


class Client(ABC):
    setting: str
    # The clauses count the release day of the agency that they name, and nobody else's.
    dates_releases = False

    @abstractmethod
    def request(self, query: Query, since: date, until: date) -> tuple[str, Mapping[str, str]]:
        """The path below the root, and its parameters."""

    @abstractmethod
    def read(self, reply: Reply, query: Query, until: date) -> Page: ...

    def reach(self, since: date) -> date:
        """The last day that one request starting on `since` may cover."""
        return date.max

    def available(self, since: date, until: date) -> tuple[date, date]:
        """The part of a range that may be asked for."""
        return since, until

    def confirm(self, query: Query) -> None:  # noqa: B027
        """Called after a pull that found nothing. Raises where the dataset does not exist."""

    def catalogue(self) -> list[Dataset]:
        return []

    def with_codes(self, query: Query) -> Query:
        """The same selection with a code in the place of each name."""
        if query.names:
            raise Fault("unmatched", code=query.dataset, text=query.selection)
        return query

    def members(self, query: Query, since: date, until: date) -> list[Member]:
        """The series within the selection that have a figure in the range."""
        return []

    def fetch(self, query: Query, since: date, until: date) -> Page:
        return self.ask(*self.request(query, since, until), lambda r: self.read(r, query, until))

    def ask(self, path: str, parameters: Mapping[str, str], read: Callable[[Reply], T]) -> T:
        """Passing faults are tried again, after pauses that double or that the publisher names."""
        url = getattr(settings, self.setting).rstrip("/") + path
        attempt = 0
        while True:
            try:
                return understood(get(url, parameters), read)
            except PassingFault as fault:
                asked, is_last = fault.retry_after, attempt == _ATTEMPTS - 1
                if asked > _LONGEST_WAIT_SECONDS or (asked and is_last):
                    raise Postponed(timezone.now() + timedelta(seconds=asked)) from fault
                if is_last:
                    raise
                time.sleep(max(asked, settings.RATEBOOK_PULL_PAUSE_SECONDS * 2**attempt))
            attempt += 1


def understood(reply: Reply, read: Callable[[Reply], T]) -> T:
    try:
        return read(reply)
    except TableError as error:
        raise Fault("unreadable", text=" ".join(error.messages)) from error
    except _MISSHAPEN as error:
        raise Fault("unreadable", text=f"{type(error).__name__}: {error}") from error


def exact_json(reply: Reply) -> Any:
    data = json.loads(reply.content, parse_float=Decimal, parse_constant=Decimal)
    if unreadable.surrogate_place(data) is not None:
        raise ValueError("a lone surrogate")
    return data


def number(value: object) -> Decimal | None:
    """None for the publishers' ways of writing "no value"."""
    text = "" if value is None else str(value).strip()
    if text in ("", ".", "NaN"):
        return None
    if not _NUMBER.fullmatch(text):
        raise ValueError(f"not a number: {text[:30]!r}")
    return Decimal(text)


def month(text: str) -> Month:
    """`2026M09` or `2026-09`. Quarters and years are refused by name."""
    if re.fullmatch(r"[0-9]{4}(-?[KQSW][0-9]{1,2})?", text):
        raise Fault("not_monthly", text=text)
    return Month.parse(text.replace("M", "-"))


def period(text: str, query: Query) -> Span:
    """Also `2026K2`, `2026-Q2` and `2026`, of the length that the query asks for."""
    if query.span_months == 1:
        return month(text)
    if not re.fullmatch("[0-9]{4}-?[KQ][1-4]" if query.span_months == 3 else "[0-9]{4}", text):
        raise Fault("other_frequency", text=text)
    return span_of(parse_period(re.sub("-?[KQ]", "-Q", text)), query.span_months)


def csv_rows(reply: Reply) -> list[list[str]]:
    """A last line without its end may have lost digits, unless all else shows it to be whole."""
    rows = [row for row in csv.reader(reply.text.splitlines(keepends=True), strict=True) if row]
    is_whole = len(rows) < 2 or (reply.is_measured and len(rows[-1]) >= len(rows[-2]))
    if not is_whole and not reply.content.endswith(b"\n"):
        raise PassingFault("cut_short")
    return rows
