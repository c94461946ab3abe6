"""What the figures give on one occasion, before any rate or amount is touched."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction

from core.dates import Month
from core.money import trimmed
from core.steps import Forbidden, Step
from indexation.rules.formula import arithmetic, explaining, references
from indexation.rules.formula.codes import step
from indexation.rules.formula.facts import Facts, LastReview, Occasion, Window
from indexation.rules.formula.figures import Sources
from indexation.rules.formula.measuring import Lack, Measurement, Missing, Reader, Stretch
from indexation.rules.formula.passing import limited, passed_on
from indexation.rules.formula.terms import FormulaTerms, MeasuredFrom, WhenLate
from indexation.rules.formula.timing import whole_months
from indexation.rules.terms import Release


@dataclass(frozen=True, slots=True)
class Doubt:
    """An estimated publication day that decides which month is the latest."""

    series: str
    release: Release
    awaited: bool  # probably out and not stored, so the result may not be signed yet


@dataclass(kw_only=True)
class Assessment:
    stretch: Stretch = field(default_factory=Stretch)
    measurement: Measurement | None = None
    lacks: tuple[Lack, ...] = ()
    backwards: Step | None = None  # the end month is still before the start
    below: Step | None = None  # the threshold is not passed
    doubts: tuple[Doubt, ...] = ()
    steps: list[Step] = field(default_factory=list)
    warnings: list[Step] = field(default_factory=list)


def _stand_ins(measurement: Measurement) -> list[Step]:
    """One for each late series, with the last month that it lacks."""
    late: dict[str, tuple[Month, Month]] = {}
    for reading in measurement.readings:
        for part in reading.parts:
            if part.provisional and (due := reading.stretch.end) and (used := part.end.window):
                months = due.month - part.component.earlier_months, used.month
                late[part.component.series] = max(months, late.get(part.component.series, months))
    return [
        step("provisional", series=code, due_month=due_month, month=month)
        for code, (due_month, month) in late.items()
    ]


@dataclass(frozen=True, slots=True, kw_only=True)
class Assessor:
    """`seen_on` is the review's day or, when a payment is settled, the later payment's."""

    terms: FormulaTerms
    facts: Facts
    sources: Sources
    occasion: Occasion
    seen_on: date | None
    last: LastReview | None = None
    is_first: bool = True

    @property
    def late_rule(self) -> WhenLate | None:
        due_on, anchor_on = self.facts.due_on, self.occasion.anchor_on
        return self.terms.when_late if due_on and anchor_on and anchor_on > due_on else None

    @property
    def _reader(self) -> Reader:
        return Reader(self.terms, self.sources, self.seen_on)

    def assess(self) -> Assessment:
        """Contracts with the same terms, series and months share it, unless they are late."""
        terms, anchor_on = self.terms, self.occasion.anchor_on
        sources = tuple(self.sources[code] for code in terms.series_codes)
        if not sources or anchor_on is None or self.late_rule:
            return self._assess()
        tender_on = references.moves_to_tender(terms, self.facts) and self.facts.tender_on
        days = self.occasion.on, anchor_on, self.seen_on, tender_on
        key, shared = (terms, sources, days, self._stretch(anchor_on)), sources[0].shared
        if (found := shared.get(key)) is None:
            found = shared[key] = self._assess()
        return replace(found, steps=[*found.steps], warnings=[*found.warnings])

    def _assess(self) -> Assessment:
        found = Assessment()
        try:
            found.measurement = self._measure(found)
        except Missing as missing:
            found.lacks = missing.lacks
        if measurement := found.measurement:
            found.stretch = measurement.stretch
            self._explain(found, measurement)
            found.doubts = tuple(self._doubts(measurement))
            found.warnings += self._warnings(found, measurement)
        return found

    def _stretch(self, anchor_on: date) -> Stretch:
        terms, last, seen_on = self.terms, self.last, self.seen_on
        assert seen_on
        assert self.occasion.on
        chained = last.next_start if last and terms.chained else None
        since_last = last and terms.test_from is MeasuredFrom.PREVIOUS
        if references.takes_latest(terms):
            anchor_on = min(anchor_on, self.occasion.on)
        return Stretch(
            start=chained or references.first_start(terms, self.facts, self.sources, seen_on),
            end=references.end_window(terms, self.sources, anchor_on, seen_on),
            tested_from=last.end if last and since_last else None,
            from_first=chained is None,
        )

    def _measure(self, found: Assessment) -> Measurement | None:
        if not self.terms.series_codes:
            return self._reader.measure(found.stretch)
        anchor_on, due_on, rule = self.occasion.anchor_on, self.facts.due_on, self.late_rule
        assert anchor_on
        found.stretch = self._stretch(due_on if due_on and rule is WhenLate.FROZEN else anchor_on)
        found.backwards = self._backwards(found.stretch, anchor_on)
        if found.backwards:
            return None
        current = self._reader.measure(found.stretch)
        if rule is WhenLate.FROZEN:
            found.steps.append(step("late-frozen", due_on=due_on))
            return replace(current, of_due_day=True)
        if due_on is None or rule is not WhenLate.LOWER:
            return current
        then = replace(self._reader.measure(self._stretch(due_on)), of_due_day=True)
        was, now = trimmed(then.main.shown_factor), trimmed(current.main.shown_factor)
        found.steps.append(
            step("late-lower", due_on=due_on, then=was, now=now, lower=min(was, now))
        )
        return current.lower(then)

    def _backwards(self, stretch: Stretch, anchor_on: date) -> Step | None:
        """None too where the start month is merely not out yet, which is a missing figure."""
        start, end = stretch.start, stretch.end
        assert start
        assert end
        typed = stretch.from_first and all(one.start for one in self.terms.components)
        awaiting = references.takes_latest(self.terms) and start.month <= Month.of(anchor_on)
        if end.month >= start.month or typed or (awaiting and not self._is_out(start)):
            return None
        return step("end-before-start", start_month=start.month, end_month=end.month)

    def _is_out(self, window: Window) -> bool:
        assert self.seen_on
        series = [self.sources[code] for code in self.terms.series_codes]
        return all(one.any_figure(window.month, self.seen_on) for one in series)

    def _explain(self, found: Assessment, measurement: Measurement) -> None:
        terms, start = self.terms, measurement.stretch.start
        if start and not measurement.stretch.from_first:
            found.steps.append(step("start-of-last", month=start.month))
        elif start and references.moves_to_tender(terms, self.facts):
            days, tender_on = terms.tender_after_days, self.facts.tender_on
            found.steps.append(step("start-at-tender", days=days, tender_on=tender_on))
        found.steps += explaining.measure_steps(terms, measurement.main, self.sources)
        if terms.threshold is not None:
            found.steps += explaining.tested_steps(terms, measurement, self.sources)
            found.steps.append(verdict := explaining.threshold_step(terms, measurement))
            found.below = None if arithmetic.passes(terms, measurement.size) else verdict

    def _doubts(self, measurement: Measurement) -> Iterator[Doubt]:
        on, anchor_on, end = self.occasion.on, self.occasion.anchor_on, measurement.stretch.end
        if not (on and anchor_on and end and references.takes_latest(self.terms)):
            return
        if self.late_rule is WhenLate.FROZEN:
            anchor_on = self.facts.due_on or anchor_on
        latest = {
            code: self.sources[code].latest(min(anchor_on, on), on)
            for code in self.terms.series_codes
        }
        # A month that one series certainly lacks cannot be the latest that all have.
        furthest = min((one.doubt or one).month for one in latest.values())
        for code, one in latest.items():
            # A mean of dated prices is out when its month ends, so that day is never in doubt.
            certain = self.sources[code].history.is_mean and not one.awaited
            if one.doubt and not certain and (one.month < furthest or one.doubt.month <= furthest):
                yield Doubt(code, one.doubt, awaited=one.awaited is not None)

    def _warnings(self, found: Assessment, measurement: Measurement) -> Iterator[Step]:
        for doubt in found.doubts:
            code = "probably-out" if doubt.awaited else "day-estimated"
            period = self.sources[doubt.series].history.period_of(doubt.release.month)
            yield step(code, series=doubt.series, month=period, estimated_on=doubt.release.on)
        yield from _stand_ins(measurement)
        for code, part in {part.component.series: part for part in measurement.parts}.items():
            if not (measurement.stretch.end and part.end.window):
                continue
            month, bases = part.end.window.month, [one.base for one in part.end.figures]
            if bases and bases[0] and bases[0] != self.sources[code].first_base(month):
                yield Step("indexation.other-base-used", {"month": month, "base": bases[0]})
        if self.terms.threshold is not None:
            yield from self._close_calls(measurement)

    def _close_calls(self, measurement: Measurement) -> Iterator[Step]:
        terms = self.terms
        verdict = arithmetic.passes(terms, measurement.size)
        if terms.change_decimals is not None:
            exact = arithmetic.tested_size(replace(terms, change_decimals=None), measurement.tested)
            if arithmetic.passes(terms, exact) != verdict:
                values = {
                    "exact_percent": arithmetic.reported(terms, exact),
                    "rounded_percent": arithmetic.reported(terms, measurement.size),
                }
                yield Step("indexation.rounding-decides", values)
        if any(len(self.sources[code].bases) > 1 for code in terms.series_codes):
            other = replace(self._reader, other_base=True).measure(measurement.stretch)
            if arithmetic.passes(terms, other.size) != verdict:
                levels = [level for part in other.tested for level in (part.start, part.end)]
                yield step("base-decides", figures=tuple(f for one in levels for f in one.figures))

    def applied(
        self, steps: list[Step], measurement: Measurement
    ) -> tuple[dict[str, Fraction], bool]:
        """Each group's percentage, and whether the floor lifted the main formula's."""
        terms, applied, lifted = self.terms, {}, False
        for measure in measurement.measures:
            if measure.group:
                steps += explaining.measure_steps(terms, measure, self.sources)
            passed = passed_on(steps, terms, measure.change, self._twelfths())
            percent = limited(steps, terms, passed)
            lifted = lifted or (not measure.group and passed < 0 == percent)
            if self.late_rule is WhenLate.NO_RISE and percent > self._in_force(measure.group):
                percent = self._in_force(measure.group)
                steps.append(step("late-no-rise", due_on=self.facts.due_on))
            if percent <= -100:
                lost = arithmetic.reported(terms, percent)
                raise Forbidden(step("nothing-left", applied_percent=lost))
            applied[measure.group] = percent
        return applied, lifted

    def _in_force(self, group: str) -> Fraction:
        """The percentage that leaves prices as they are."""
        if self.last is None or self.terms.chained or self.terms.on_payments:
            return Fraction(0)
        return self.last.applied.get(group, Fraction(0))

    def _twelfths(self) -> int | None:
        if not (self.terms.pro_rata and self.is_first):
            return None
        if self.occasion.on is None:
            raise Forbidden(step("day-needed"), "on")
        months = whole_months(self.facts.day_of(self.terms.waits_from), self.occasion.on)
        return max(0, min(months, 12))
