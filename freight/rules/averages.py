"""The average of NBP's tables over a month or a year (clause 4)."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core.calendars import POLAND
from core.dates import DAY, days_through
from core.figures import Figure
from core.money import round_half_up
from core.terms import Choice, gettext_noop

PLACES = 4  # of the unit that NBP quotes


class Averaging(Choice):
    CALENDAR_DAYS = "calendar-days", gettext_noop("Over every calendar day")
    TABLES = "tables", gettext_noop("Over the tables only")


@dataclass(frozen=True, slots=True)
class Tables:
    """One currency's rates per one unit, and the number of units that NBP quotes it for."""

    by_day: Mapping[date, Figure]
    quoting_unit: int = 1


@dataclass(frozen=True, slots=True)
class DailyRate:
    """A day that counts in an average, and the table that it takes."""

    on: date
    figure: Figure


@dataclass(frozen=True, slots=True)
class Average:
    """While days are `missing`, the value is that of the other days and prices nothing."""

    days: tuple[DailyRate, ...]
    missing: tuple[date, ...]
    total: Decimal
    value: Decimal | None


def first_table_on(first: date, averaging: Averaging) -> date:
    """A period that opens on a day off takes the table of the working day before."""
    return POLAND.on_or_before(first) if averaging == Averaging.CALENDAR_DAYS else first


def average(tables: Tables, first: date, last: date, averaging: Averaging) -> Average:
    days, missing = [], []
    in_force = None
    for day in days_through(first_table_on(first, averaging), last):
        if day in tables.by_day:
            in_force = tables.by_day[day]
        elif POLAND.is_working_day(day):
            missing.append(day)
            in_force = None
        elif averaging == Averaging.TABLES:
            continue
        if in_force and day >= first:
            days.append(DailyRate(day, in_force))
    total = sum((day.figure.value for day in days), Decimal(0))
    places = PLACES + Decimal(tables.quoting_unit).adjusted()
    value = round_half_up(Fraction(total) / len(days), places) if days else None
    return Average(tuple(days), tuple(missing), total, value)


def overdue(missing: tuple[date, ...], on: date) -> tuple[date, ...]:
    """The missing tables that should be here by now. Today's may still be on its way."""
    return tuple(day for day in missing if day <= on - DAY)
