"""From levels to each formula's factor and change, and to what the threshold tests."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from django.utils.translation import gettext as _

from core.documents.spreadsheets import Formula
from core.term_fields.labels import translated
from indexation.rules.formula.arithmetic import Measure, Part
from indexation.rules.formula.figures import Level
from indexation.rules.formula.measuring import Reading
from indexation.rules.formula.terms import FormulaTerms, Rounding
from indexation.wording import formula_tables, formulas
from indexation.wording.formula_sheet.cells import (
    LEVEL_NOISE,
    RATIO_NOISE,
    cell,
    down,
    rounded,
    stated,
    up,
)
from indexation.wording.formula_sheet.figures import FigureCells
from indexation.wording.formulas import PERCENT_NOISE, Entry

_PLACES = 6


def _change(factor: str) -> Formula:
    return Formula(rounded(f"({factor}-1)*100", "change_decimals", PERCENT_NOISE), _PLACES)


def _rounded_factor(total: str) -> str:
    places = cell("factor_decimals")
    noise = f"{RATIO_NOISE}-{places}"
    text = rounded(total, "factor_decimals", RATIO_NOISE)
    for way, function in ((Rounding.UP, up), (Rounding.DOWN, down)):
        chosen = f'AND(ISNUMBER({places}),{{factor_rounding}}="{translated(way.label)}")'
        text = f"IF({chosen},{function(total, places, noise)},{text})"
    return text


@dataclass(frozen=True)
class ReadingCells:
    """Gives `KEY_N_factor` and `KEY_N_change` for the Nth formula, and `KEY_size`."""

    key: str
    terms: FormulaTerms
    reading: Reading
    figures: FigureCells
    names: Mapping[str, str]
    weights_from: str  # the reading whose cells hold the weights

    def sections(self) -> Iterator[list[Entry]]:
        for number, measure in enumerate(self.reading.measures):
            title = formula_tables.formula_title(self.terms, measure, self.reading.of_due_day)
            yield [formulas.heading(title), *self._formula(f"{self.key}_{number}", number, measure)]
        yield list(self._tested())

    def _level(self, key: str, label: str, level: Level) -> Entry:
        if level.window is None:
            return Entry(key, label, level.shown, note=formula_tables.months_of(level))
        formula = Formula(self.figures.level(level), _PLACES)
        return Entry(key, label, formula, level.shown, formula_tables.months_of(level))

    def _levels(self, key: str, part: Part) -> Iterator[Entry]:
        yield Entry(f"{key}_name", formula_tables.component_name(part, self.names))
        yield self._level(f"{key}_start", _("Start figure"), part.start)
        yield self._level(f"{key}_end", _("End figure"), part.end)

    def _terms(self, key: str, number: int, parts: tuple[Part, ...]) -> Iterator[Entry]:
        weights, added = [], []
        for index, part in enumerate(parts):
            own, weight = f"{key}_{index}", f"{self.weights_from}_{number}_{index}_weight"
            ratio = rounded(f"{{{own}_end}}/{{{own}_start}}", "ratio_decimals", RATIO_NOISE)
            term = rounded(f"{cell(weight)}*{{{own}_ratio}}", "term_decimals", RATIO_NOISE)
            yield from self._levels(own, part)
            yield Entry(f"{own}_ratio", _("Ratio"), Formula(ratio, 10), stated(part.ratio))
            if weight == f"{own}_weight":
                yield Entry(weight, _("Weight"), part.component.weight)
            yield Entry(f"{own}_term", _("Weight × ratio"), Formula(term, 10), stated(part.term))
            weights.append(cell(weight))
            added.append(cell(f"{own}_term"))
        yield Entry(f"{key}_fixed", _("Fixed share"), Formula(f"1-SUM({','.join(weights)})", 4))
        total = Formula(f"{{{key}_fixed}}+SUM({','.join(added)})", 10)
        yield Entry(f"{key}_total", _("Factor before rounding"), total)

    def _formula(self, key: str, number: int, measure: Measure) -> Iterator[Entry]:
        yield from self._terms(key, number, measure.parts)
        factor = Formula(_rounded_factor(cell(f"{key}_total")), 10)
        yield Entry(f"{key}_factor", _("Factor"), factor, stated(measure.factor))
        change = _change(cell(f"{key}_factor"))
        yield Entry(f"{key}_change", _("Change, %"), change, stated(measure.change))

    def _tested(self) -> Iterator[Entry]:
        terms, reading, key = self.terms, self.reading, f"{self.key}_tested"
        yield formulas.heading(_("What the threshold tests"))
        if terms.test_series:
            yield from self._levels(f"{key}_0", reading.tested[0])
            size = _change(f"{{{key}_0_end}}/{{{key}_0_start}}")
        elif reading.stretch.tested_from:
            yield from self._terms(key, 0, reading.tested)
            factor = Formula(_rounded_factor(cell(f"{key}_total")), 10)
            yield Entry(f"{key}_factor", _("Factor"), factor)
            size = _change(cell(f"{key}_factor"))
        else:
            key = f"{self.key}_0"
            size = Formula(cell(f"{key}_change"), _PLACES)
        label = _("Percentage tested, %")
        if terms.threshold_points is not None:
            label = _("Move in index points")
            size = Formula(f"ROUND({{{key}_0_end}}-{{{key}_0_start}},{LEVEL_NOISE})", _PLACES)
        yield Entry(f"{self.key}_size", label, size, stated(reading.size))
