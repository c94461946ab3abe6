from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from core import display
from core.documents.spreadsheets import Formula
from core.figures import Figure
from core.money import trimmed
from indexation.models import Clause
from indexation.rules.results import PERCENT_PLACES, Result, month_of
from indexation.rules.terms import Facts, Kind, Terms
from indexation.wording import formulas
from indexation.wording.formulas import Entry
from indexation.wording.kinds import shared
from indexation.wording.kinds.base import ClauseWording, Names, PageRow, Rows, register


@register
class InflationExcessWording(ClauseWording[Terms]):
    key = Kind.INFLATION_EXCESS

    starts_label = gettext_lazy("in force from")
    starts_field = gettext_lazy("In force from")
    starts_mark = gettext_lazy("In force")
    series_label = gettext_lazy("Annual inflation, %")
    measured_label = gettext_lazy("Annual inflation")
    base_rate_label = gettext_lazy("First agreed, S")
    rates_help = gettext_lazy("As first agreed, one on each line.")
    effective_help = gettext_lazy("Left empty, the day of signing.")
    arithmetic = {
        *("indexation.change-rounded", "indexation.excess", "indexation.excess-of-deflation"),
        *(f"indexation.{of}-rates{own}" for of in ("ratio", "excess") for own in ("", "-own")),
    }
    sentences = {
        "indexation.excess": gettext_lazy(
            "The excess is I − X = %(inflation)s − %(threshold)s = %(change_percent)s."
        ),
        "indexation.excess-of-deflation": gettext_lazy(
            "The excess is I − X = %(inflation)s − (−%(threshold)s) = %(change_percent)s."
        ),
    }
    alert_suffix = "-inflation"

    def plain_words(self, clause: Clause, terms: Terms) -> Iterator[str]:
        yield ngettext(
            "Either party may ask from %(months)s month after the contract enters into force.",
            "Either party may ask from %(months)s months after the contract enters into force.",
            terms.wait_months,
        ) % {"months": terms.wait_months}
        yield shared.interval(terms)
        values = {"series": clause.series, "percent": display.percent(terms.threshold_percent)}
        if terms.threshold_inclusive:
            yield _("“%(series)s” must be %(percent)s or more, or −%(percent)s or less.") % values
        else:
            yield _("“%(series)s” must be above %(percent)s or below −%(percent)s.") % values
        yield _(
            "A request takes the figure published in the month before it. That figure must "
            "describe month %(position)s or a later one, counting from entry into force or the "
            "last recalculation."
        ) % {"position": terms.figure_month_number}
        if clause.from_current_rates:
            yield _("The current rates move by the part beyond the threshold.")
        else:
            yield _("The rates first agreed move by the part beyond the threshold.")
        yield from shared.limits(terms)
        yield _("The new rates apply to deliveries from the day the amendment takes effect.")

    def movement(self, terms: Terms, result: Result) -> str:
        if result.end is None or result.measured_percent is None:
            return ""
        return _("annual inflation was %(percent)s in %(month)s") % {
            "percent": shared.short_percent(terms, result.measured_percent),
            "month": display.month(result.end.period),
        }

    def level(self, value: Decimal) -> str:
        return display.percent(value)

    def page_rows(self, result: Result) -> Iterator[PageRow]:
        if end := result.end:
            yield PageRow(
                _("Annual inflation"), display.percent(end.value), display.month(end.period)
            )

    def named_figures(self, result: Result) -> list[tuple[str, Figure]]:
        return [(_("Annual inflation I, %"), result.end)] if result.end else []

    def change_rows(self, terms: Terms, result: Result) -> Rows:
        assert result.change_percent is not None
        change = display.percent(trimmed(result.change_percent, 1))
        return [(_("Excess I − X"), change), *shared.limit_rows(terms, result)]

    def applies(self, terms: Terms, facts: Facts, result: Result, effective_on: date | None) -> str:
        """Point 5 speaks of deliveries alone."""
        if effective_on is None:
            return _(
                "The new rates apply to deliveries made from the day on which both parties sign."
            )
        text = _("The new rates apply to deliveries made on or after %(day)s.")
        return text % {"day": display.day(effective_on)}

    def workbook(
        self, terms: Terms, facts: Facts, result: Result, names: Names
    ) -> Iterator[Iterable[Entry]]:
        [(name, figure)] = self.named_figures(result)
        month, since = month_of(figure), formulas.since(facts)
        yield shared.term_entries(terms, facts)
        yield [
            *formulas.dates(facts, str(self.starts_label)),
            formulas.figure_entry("inflation", name, figure),
            Entry(
                "month", _("month of the latest figure"), month.first_day, note=display.month(month)
            ),
        ]
        first = f"DATE(YEAR({since}),MONTH({since})+{{figure_month_number}}-1,1)"
        yield [
            *formulas.waits(facts),
            Entry("late", _("The figure is late enough"), formulas.yes_if(f"{{month}}>={first}")),
            *formulas.threshold(result, "{inflation}", ["late"]),
        ]
        excess = "{tested}-IF({tested}>=0,{threshold_percent},-{threshold_percent})"
        formula = Formula(f"IF({formulas.holds('passed')},{excess},0)", PERCENT_PLACES)
        yield [
            formulas.heading(_("Result")),
            Entry("excess", _("Excess I − X, %"), formula, result.change_percent),
            *formulas.outcome(facts, result, "{excess}"),
        ]
