from collections.abc import Iterable, Iterator
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import display
from core.figures import Figure
from core.money import round_half_up, trimmed
from indexation.models import Clause
from indexation.rules.formula.result import FormulaResult
from indexation.rules.formula.terms import KEY, FormulaTerms
from indexation.rules.results import Result
from indexation.rules.terms import Facts
from indexation.wording import formula_words, formulas
from indexation.wording.formulas import Entry
from indexation.wording.kinds.base import ClauseWording, PageRow, Rows, register
from series.selectors import visible_series


@register
class PriceFormulaWording(ClauseWording[FormulaTerms]):
    key = KEY

    starts_label = gettext_lazy("concluded on")
    starts_field = gettext_lazy("Concluded on")
    starts_mark = gettext_lazy("Concluded")
    series_label = gettext_lazy("Index")
    measured_label = gettext_lazy("Change in the index")
    base_rate_label = gettext_lazy("Starting rate")
    rates_help = gettext_lazy("One on each line.")
    effective_help = gettext_lazy("Left empty, the day that the clause sets.")
    applies_from_day = gettext_lazy("The new rates apply to orders placed on or after %(day)s.")
    applies_from_signing = gettext_lazy(
        "The new rates apply to orders placed from the day after both parties sign."
    )
    arithmetic = ()
    alert_suffix = ""

    def plain_words(self, clause: Clause, terms: FormulaTerms) -> list[str]:
        series = visible_series(clause.organisation_id).filter(code__in=terms.series_codes)
        return formula_words.plain_words(terms, {one.code: str(one) for one in series})

    def movement(self, terms: FormulaTerms, result: Result) -> str:
        if result.start is None or (percent := result.measured_percent) is None:
            return ""
        if percent < 0:
            text = _("the index has fallen %(percent)s since %(month)s")
        else:
            text = _("the index has risen %(percent)s since %(month)s")
        return text % {
            "percent": display.percent(trimmed(round_half_up(abs(percent), 2))),
            "month": display.month(result.start.period),
        }

    def level(self, value: Decimal) -> str:
        return display.number(value)

    def page_rows(self, result: Result) -> Iterator[PageRow]:
        assert isinstance(result, FormulaResult)
        if result.change_percent is not None:
            yield PageRow(_("Change, k"), display.percent(result.change_percent), is_strong=True)

    def named_figures(self, result: Result) -> list[tuple[str, Figure]]:
        return [(figure.series, figure) for figure in result.figures]

    def change_rows(self, terms: FormulaTerms, result: Result) -> Rows:
        assert result.applied_percent is not None
        return [(_("Change applied"), display.percent(result.applied_percent))]

    def workbook(
        self, terms: FormulaTerms, facts: Facts, result: Result
    ) -> Iterator[Iterable[Entry]]:
        yield [
            Entry("rate_decimals", _("Decimals of new rates"), terms.rate_decimals),
            Entry("eligible", _("conditions are met"), formulas.answer(result.eligible)),
            Entry("factor", _("Rates are multiplied by"), 1 + (result.applied_percent or 0) / 100),
        ]
