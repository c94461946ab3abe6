"""How a price formula's verdict reads: its sentence, its figures and its chart."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import charts, display
from core.dates import Month
from core.money import round_half_up, trimmed
from core.periods import Quarter, Year
from core.steps import Step
from indexation.models import Outcome
from indexation.rules.formula import outlook
from indexation.rules.formula.codes import PREFIX
from indexation.rules.formula.figures import Level, shown
from indexation.rules.formula.measuring import Measurement
from indexation.rules.formula.result import FormulaResult
from indexation.rules.formula.terms import FormulaTerms, Trigger
from indexation.rules.published import Published
from indexation.rules.results import Reason, Result
from indexation.wording.kinds.base import ClauseWording, PageRow

_FACTOR_PLACES = 6


def _short(percent: Decimal, threshold: Decimal | None = None) -> str:
    """Two decimals, unless they would look like the threshold itself."""
    size = abs(percent)
    rounded = round_half_up(size, 2)
    return display.percent(trimmed(size if rounded == threshold else rounded))


def _months(level: Level) -> str:
    if level.window is None:
        return ""
    if level.window.length > 1:
        return f"{display.month(level.window.months[0])} – {display.month(level.window.month)}"
    if level.figures and not level.is_relative:
        return display.period(level.figures[-1].period)
    return display.month(level.window.month)


def _tests_an_index(found: Measurement) -> bool:
    return len(found.tested) == 1 and found.tested[0].component.weight == 1


def _of_a_certificate(result: FormulaResult, outcome: Outcome) -> str:
    if outcome == Outcome.TOO_EARLY and result.measurement:
        return _("Too early: certificates are adjusted from %(day)s.")
    if outcome in (Outcome.CLOSE, Outcome.BELOW_THRESHOLD):
        return _("A certificate dated today would be below the threshold: %(movement)s.")
    if outcome == Outcome.NOT_IN_FORCE:
        return _("The contract is not in force.")
    if outcome != Outcome.BY_CERTIFICATE:
        return ""
    if result.applied is None:
        return _("A certificate dated today would wait for a figure that is not out yet.")
    if len(set(result.applied_by_group.values())) > 1:
        return _("A certificate dated today would be adjusted bill by bill.")
    if result.applied > 0:
        return _("A certificate dated today would be raised by %(applied)s.")
    if result.applied < 0:
        return _("A certificate dated today would be lowered by %(applied)s.")
    return _("A certificate dated today would get no adjustment.")


def _of_a_schedule(result: FormulaResult, outcome: Outcome) -> str:
    if outcome == Outcome.TOO_EARLY and result.earliest_on > result.reviewed_on:
        if result.measurement:
            return _("The next review is on %(day)s. So far %(movement)s.")
        return _("The next review is on %(day)s.")
    if outcome == Outcome.ELIGIBLE:
        return _("The review of %(review_day)s qualifies: %(movement)s.")
    if outcome == Outcome.FIGURE_MISSING:
        return _("The review of %(review_day)s waits for a published figure.")
    return ""


def _of_a_crossing(result: FormulaResult, outcome: Outcome) -> str:
    if outcome == Outcome.ELIGIBLE:
        return _("The threshold was crossed on %(review_day)s: %(movement)s.")
    if result.reasons == (Reason.FIGURE_TOO_EARLY,):
        return _("The next figure will decide. So far %(movement)s.")
    return ""


class FormulaVerdictWording(ClauseWording[FormulaTerms]):
    series_label = gettext_lazy("Factor")
    measured_label = gettext_lazy("Change in the index")
    alert_suffix = "-formula"

    def headline(self, terms: FormulaTerms, result: Result, outcome: Outcome) -> str:
        assert isinstance(result, FormulaResult)
        text = ""
        if terms.on_payments:
            text = _of_a_certificate(result, outcome)
        elif outcome == Outcome.ELIGIBLE and self.held_back(result):
            text = _("Prices may fall but not rise, since the supplier is late: %(movement)s.")
        elif terms.trigger is Trigger.SCHEDULE:
            text = _of_a_schedule(result, outcome)
        elif terms.trigger is Trigger.CROSSING:
            text = _of_a_crossing(result, outcome)
        if not text and outcome == Outcome.TOO_EARLY and result.earliest_on <= result.reviewed_on:
            text = _("Too early: there is no later month to compare with the start.")
        return text % {
            "movement": self.movement(terms, result),
            "day": display.day(result.earliest_on),
            "review_day": display.day(result.reviewed_on),
            "applied": _short(result.applied_percent or Decimal(0)),
        }

    def held_back(self, result: Result) -> list[Step]:
        return [one for one in result.steps if one.code == f"{PREFIX}late-no-rise"][:1]

    def movement(self, terms: FormulaTerms, result: Result) -> str:
        assert isinstance(result, FormulaResult)
        found, percent = result.measurement, result.measured_percent
        if found is None or percent is None:
            return ""
        since = found.stretch.start
        if terms.threshold is not None:
            since = found.stretch.tested_from or since
        is_fall, amount = percent < 0, _short(percent, terms.threshold_percent)
        if terms.threshold_points is not None:
            is_fall, amount = found.size < 0, display.number(shown(abs(found.size)))
            rise = _("the index has risen %(percent)s points since %(month)s")
            fall = _("the index has fallen %(percent)s points since %(month)s")
        elif _tests_an_index(found):
            rise = _("the index has risen %(percent)s since %(month)s")
            fall = _("the index has fallen %(percent)s since %(month)s")
        else:
            rise = _("the formula shows a rise of %(percent)s since %(month)s")
            fall = _("the formula shows a fall of %(percent)s since %(month)s")
        month = display.month(since.month) if since else "–"
        starts = {one.period for part in found.tested for one in part.start.figures}
        if len(starts) == 1 and isinstance(period := starts.pop(), Quarter | Year):
            is_of_start = since and period.first_day <= since.month.first_day <= period.last_day
            month = display.period(period) if is_of_start else month
        return (fall if is_fall else rise) % {"percent": amount, "month": month}

    def level(self, value: Decimal) -> str:
        return display.number(value)

    def levels(self, terms: FormulaTerms, result: Result) -> str:
        """Of the index where one decides, or else of the factor where rounding moves the limit."""
        assert isinstance(result, FormulaResult)
        bounds = outlook.qualifying_factors(terms)
        if result.rise_level is not None or bounds is None:
            return super().levels(terms, result)
        if terms.factor_decimals is None and terms.change_decimals is None:
            assert terms.threshold_percent is not None
            text = (
                _("a change of ±%(percent)s or more")
                if terms.threshold_inclusive
                else _("a change of over ±%(percent)s")
            )
            return text % {"percent": display.percent(trimmed(terms.threshold_percent))}
        factors = replace(result, rise_level=bounds.rise, fall_level=bounds.fall)
        return _("a factor of %(levels)s") % {"levels": super().levels(terms, factors)}

    def page_rows(self, result: Result) -> Iterator[PageRow]:
        assert isinstance(result, FormulaResult)
        if (found := result.measurement) is None:
            return
        if len(found.tested) == 1 or result.rise_level is not None:
            part = found.tested[0]
            for label, level in ((_("Start index"), part.start), (_("End index"), part.end)):
                value = trimmed(round_half_up(level.value, max(level.places, 4)), level.places)
                yield PageRow(label, display.number(value), _months(level))
        factor = trimmed(round_half_up(found.main.factor, _FACTOR_PLACES), 2)
        yield PageRow(_("Factor"), display.number(factor))
        assert result.measured_percent is not None
        yield PageRow(
            _("Change in the figure") if _tests_an_index(found) else _("Change by the formula"),
            display.percent(trimmed(result.measured_percent)),
            is_strong=True,
        )
        for group, percent in result.applied_by_group.items():
            if group:
                yield PageRow(group, display.percent(trimmed(result.reported(percent))))

    def chart_lines(
        self, terms: FormulaTerms, result: Result, published: Published, first: Month, on: date
    ) -> list[charts.Curve]:
        assert isinstance(result, FormulaResult)
        found = outlook.courses(terms, result.stretch, published.others, first, on)
        labels = {None: _("What the threshold tests"), "": _("Factor")}
        curves = [
            charts.Curve(
                labels.get(group) or str(group), [(month.first_day, one) for month, one in points]
            )
            for group, points in found.items()
        ]
        return curves[: len(charts.COLOURS)]

    def chart_band(self, terms: FormulaTerms, result: Result) -> tuple[Decimal, Decimal] | None:
        if terms.threshold_percent is not None:
            room = terms.threshold_percent / 100
        elif terms.threshold_points is not None and result.start:
            room = terms.threshold_points / result.start.value
        else:
            return None
        return max(1 - room, Decimal(0)), 1 + room
