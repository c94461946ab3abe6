from collections.abc import Iterable, Iterator
from datetime import date

from django.utils.translation import gettext_lazy

from core.documents.content import Block, Grid
from core.figures import Figure
from core.steps import Step
from indexation.models import Clause
from indexation.rules.formula.measuring import Reading
from indexation.rules.formula.result import FormulaResult
from indexation.rules.formula.stored import Review
from indexation.rules.formula.terms import KEY, FormulaTerms, InForceFrom
from indexation.rules.kinds import rule_of
from indexation.rules.results import Result
from indexation.rules.terms import Facts
from indexation.wording import formula_papers, formula_tables, formula_words
from indexation.wording.formula_sheet import rates
from indexation.wording.formula_sheet.sections import sections
from indexation.wording.formulas import Entry, RateCells
from indexation.wording.kinds.base import Names, Rows, register
from indexation.wording.kinds.formula_verdict import FormulaVerdictWording
from series.selectors import visible_series


@register
class PriceFormulaWording(FormulaVerdictWording):
    key = KEY

    starts_label = gettext_lazy("concluded on")
    starts_field = gettext_lazy("Concluded on")
    starts_mark = gettext_lazy("Concluded")
    base_rate_label = gettext_lazy("Starting rate")
    rates_help = gettext_lazy("One on each line.")
    effective_help = gettext_lazy("Left empty, the day that the clause sets.")
    arithmetic = formula_papers.ARITHMETIC

    def plain_words(self, clause: Clause, terms: FormulaTerms) -> list[str]:
        series = visible_series(clause.organisation_id).filter(code__in=terms.series_codes)
        return formula_words.plain_words(terms, {one.code: str(one) for one in series})

    def usual_terms(self, terms: FormulaTerms) -> FormulaTerms:
        return formula_words.preset_terms(terms)

    def named_figures(self, result: Result) -> list[tuple[str, Figure]]:
        return [(figure.series, figure) for figure in result.figures]

    def figure_grid(self, result: Result, names: Names) -> Grid:
        parts = [part for reading in _readings(result) for part in reading.parts]
        return formula_tables.figure_grid(parts, names)

    def formula_blocks(self, terms: FormulaTerms, result: Result, names: Names) -> Iterator[Block]:
        return formula_tables.formula_blocks(terms, _readings(result), names)

    def change_rows(self, terms: FormulaTerms, result: Result) -> Rows:
        assert isinstance(result, FormulaResult)
        assert result.measurement
        return formula_tables.change_rows(terms, result.measurement, result.applied_by_group)

    def day_rows(self, terms: FormulaTerms, facts: Facts, result: Result) -> Rows:
        return list(formula_papers.day_rows(Review.of(terms, facts, result)))

    def spelt_out(self, result: Result) -> list[list[Step]]:
        [steps] = super().spelt_out(result)
        return formula_papers.by_group(steps)

    def applies(
        self, terms: FormulaTerms, facts: Facts, result: Result, effective_on: date | None
    ) -> str:
        if effective_on is None and terms.in_force_from is not InForceFrom.SIGNING:
            effective_on = rule_of(KEY).effective_on(terms, facts, result, facts.requested_on)
        return super().applies(terms, facts, result, effective_on)

    def rate_groups(self, terms: FormulaTerms, facts: Facts) -> list[str]:
        return [item.group for item in facts.items] if terms.groups else []

    def workbook(
        self, terms: FormulaTerms, facts: Facts, result: Result, names: Names
    ) -> Iterator[Iterable[Entry]]:
        return sections(Review.of(terms, facts, result), names)

    def rate_headings(self) -> list[str]:
        return rates.rate_headings()

    def rate_cells(self, terms: FormulaTerms, facts: Facts, result: Result) -> Iterator[RateCells]:
        review = Review.of(terms, facts, result)
        return (rates.rate_cells(review, place, place + 2) for place in range(len(facts.items)))


def _readings(result: Result) -> list[Reading]:
    assert isinstance(result, FormulaResult)
    return result.measurement.readings if result.measurement else []
