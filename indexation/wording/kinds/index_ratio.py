from collections.abc import Iterable, Iterator
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from core import display
from core.documents.spreadsheets import Formula
from core.figures import Figure
from core.sentences import sentence
from indexation.models import Clause
from indexation.rules.results import Result
from indexation.rules.terms import Facts, Kind, Terms
from indexation.wording import formulas
from indexation.wording.formulas import Entry
from indexation.wording.kinds import shared
from indexation.wording.kinds.base import ClauseWording, Names, PageRow, Rows, register


@register
class IndexRatioWording(ClauseWording[Terms]):
    key = Kind.INDEX_RATIO

    starts_label = gettext_lazy("concluded on")
    starts_field = gettext_lazy("Concluded on")
    starts_mark = gettext_lazy("Concluded")
    series_label = gettext_lazy("Index")
    measured_label = gettext_lazy("Change in the index")
    base_rate_label = gettext_lazy("Starting rate")
    rates_help = gettext_lazy("One on each line.")
    effective_help = gettext_lazy("Left empty, the day after signing.")
    arithmetic = {
        *("indexation.change", "indexation.change-rounded", "indexation.kept-value"),
        *(f"indexation.{of}-rates{own}" for of in ("ratio", "kept") for own in ("", "-own")),
    }
    sentences = {
        "indexation.change": gettext_lazy(
            "The change is k = %(end)s / %(start)s × 100 − 100 = %(change_percent)s."
        ),
    }
    alert_suffix = ""

    def plain_words(self, clause: Clause, terms: Terms) -> Iterator[str]:
        yield ngettext(
            "Either party may ask from %(months)s month after the contract is concluded.",
            "Either party may ask from %(months)s months after the contract is concluded.",
            terms.wait_months,
        ) % {"months": terms.wait_months}
        yield shared.interval(terms)
        if terms.threshold_inclusive:
            text = _("“%(series)s” must have risen or fallen by %(percent)s or more.")
        else:
            text = _("“%(series)s” must have risen or fallen by more than %(percent)s.")
        yield text % {"series": clause.series, "percent": display.percent(terms.threshold_percent)}
        if terms.start_month:
            yield _(
                "The change runs to the latest published month from %(month)s, and later from "
                "where the last recalculation ended."
            ) % {"month": display.month(terms.start_month)}
        else:
            yield _(
                "The change runs to the latest published month from the month of conclusion, and "
                "later from where the last recalculation ended."
            )
        yield _("The current rates move by that change.")
        yield from shared.limits(terms)
        yield sentence(f"indexation.applies-to-{terms.applies_to}")

    def movement(self, terms: Terms, result: Result) -> str:
        if result.start is None or (percent := result.measured_percent) is None:
            return ""
        if percent < 0:
            text = _("the index has fallen %(percent)s since %(month)s")
        else:
            text = _("the index has risen %(percent)s since %(month)s")
        return text % {
            "percent": shared.short_percent(terms, abs(percent)),
            "month": display.month(result.start.period),
        }

    def level(self, value: Decimal) -> str:
        return display.number(value)

    def page_rows(self, result: Result) -> Iterator[PageRow]:
        for name, figure in self.named_figures(result):
            yield PageRow(name, display.number(figure.value), display.month(figure.period))
        if result.change_percent is not None:
            yield PageRow(_("Change, k"), display.percent(result.change_percent), is_strong=True)

    def named_figures(self, result: Result) -> list[tuple[str, Figure]]:
        named = [(_("Start index"), result.start), (_("End index"), result.end)]
        return [(name, figure) for name, figure in named if figure]

    def change_rows(self, terms: Terms, result: Result) -> Rows:
        assert result.change_percent is not None
        change = display.percent(result.change_percent, terms.change_decimals)
        return [(_("Change, k"), change), *shared.limit_rows(terms, result)]

    def workbook(
        self, terms: Terms, facts: Facts, result: Result, names: Names
    ) -> Iterator[Iterable[Entry]]:
        start, end = self.named_figures(result)
        yield shared.term_entries(terms, facts, "start_month", "applies_to")
        yield [
            *formulas.dates(facts, str(self.starts_label)),
            formulas.figure_entry("start", *start),
            formulas.figure_entry("end", *end),
        ]
        yield [
            *formulas.waits(facts),
            Entry("exact", _("Change k, %"), Formula("{end}/{start}*100-100", 6)),
            *formulas.threshold(result, "{exact}"),
        ]
        yield [formulas.heading(_("Result")), *formulas.outcome(facts, result, "{tested}")]
