"""Each published figure once, and the levels that are worked out from them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from django.utils.translation import gettext as _

from core import display
from core.dates import Month
from core.figures import Figure
from core.periods import first_day
from indexation.rules.formula.arithmetic import Part
from indexation.rules.formula.figures import Level, uncut
from indexation.rules.formula.measuring import cited_figures
from indexation.wording import formulas
from indexation.wording.formula_sheet.cells import LEVEL_NOISE, cell, rounded
from indexation.wording.formulas import Entry


class FigureCells:
    """In the order of series, base and period, so that a chain of relatives is one range."""

    def __init__(self, parts: Iterable[Part]) -> None:
        self._levels = cited_figures(parts)
        self._keys = {figure: f"figure_{number}" for number, figure in enumerate(self._levels)}

    def entries(self, names: Mapping[str, str]) -> Iterator[Entry]:
        if self._keys:
            yield formulas.heading(_("Published figures"))
        for figure, key in self._keys.items():
            label = f"{display.period(figure.period)}: {names[figure.series]}"
            entry = formulas.figure_entry(key, label, figure)
            yield replace(entry, value=uncut(self._levels[figure], figure))

    def _chained(self, links: list[Figure]) -> str:
        if not links:
            return "100"
        first, last = cell(self._keys[links[0]]), cell(self._keys[links[-1]])
        return f"100*SUMPRODUCT(PRODUCT({first}:{last}/100))"

    def level(self, level: Level) -> str:
        """Of one that is not typed."""
        assert level.window
        if level.is_relative:
            values = [
                self._chained([one for one in level.figures if _begins(one) <= month])
                for month in level.window.months
            ]
        else:
            values = [cell(self._keys[figure]) for figure in level.figures]
        value = f"AVERAGE({','.join(values)})" if len(values) > 1 else values[0]
        is_mean = len(values) > 1 or level.is_mean
        return value if not is_mean else rounded(value, "average_decimals", LEVEL_NOISE)


def _begins(figure: Figure) -> Month:
    return Month.of(first_day(figure.period))
