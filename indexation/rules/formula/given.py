"""Figures that come with a calculation, so that it can be redone where no series is stored."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date

from core.dates import Month, months_through
from core.figures import Figure, MonthlyHistory
from core.periods import first_day, last_day
from core.steps import Forbidden
from indexation.rules.formula.codes import step
from indexation.rules.published import Base, Latest, Published

_ANY_WORKING_DAY = 1


def months_of(figure: Figure) -> list[Month]:
    first, last = first_day(figure.period), last_day(figure.period)
    return list(months_through(Month.of(first), Month.of(last)))


class Given(Published):
    """Each figure counts as out. `latest` says which month was the latest by a day."""

    def __init__(
        self,
        code: str,
        figures: Iterable[Figure],
        latest: Mapping[date, Month],
        *,
        is_relative: bool = False,
        is_mean: bool = False,
    ) -> None:
        spread = [(month, figure) for figure in figures for month in months_of(figure)]
        spread.sort(key=lambda pair: pair[0])
        history = MonthlyHistory(
            code,
            tuple(replace(figure, period=month) for month, figure in spread),
            _ANY_WORKING_DAY,
            span_months=len(months_of(spread[0][1])) if spread else 1,
            is_relative=is_relative,
            is_mean=is_mean,
        )
        super().__init__(history)
        self._latest_by = latest

    def figure(self, month: Month, base: Base, on: date) -> Figure | None:
        return next(iter(self._versions.get(month, {}).get(base, ())), None)

    def latest(self, out_by: date, on: date) -> Latest:
        if out_by not in self._latest_by:
            raise Forbidden(step("latest-needed", by_on=out_by), "latest")
        return Latest(self._latest_by[out_by], missing=False, doubt=None)
