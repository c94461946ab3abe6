"""A contract's payment certificates, one statement after another."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core.steps import Step
from indexation.rules.formula.facts import LastReview, Occasion, Past
from indexation.rules.formula.figures import Sources
from indexation.rules.formula.measuring import Measurement
from indexation.rules.formula.outcome import Outcome
from indexation.rules.formula.payments import (
    Account,
    Adjustment,
    Earlier,
    Setting,
    cap_left,
    total_cap,
)
from indexation.rules.formula.review import review
from indexation.rules.formula.terms import FormulaTerms
from indexation.rules.results import Reason, Working


@dataclass(frozen=True, slots=True, kw_only=True)
class Reckoning:
    """All that a statement says. It is stored whole, so a new field needs `IfAbsent`."""

    setting: Setting
    occasion: Occasion
    adjustment: Adjustment
    cap: Decimal | None
    after: Past
    measurement: Measurement | None = None  # None where it takes no factor of its own
    provisional: bool = False
    objections: tuple[Step, ...] = ()  # why it has no adjustment of its own
    steps: tuple[Step, ...] = ()
    warnings: tuple[Step, ...] = ()

    @property
    def factors(self) -> dict[str, Decimal]:
        """By group."""
        measures = self.measurement.measures if self.measurement else ()
        return {one.group: one.shown_factor for one in measures}

    @property
    def paid_before(self) -> Decimal:
        return self.after.paid - self.adjustment.total


@dataclass(frozen=True, slots=True)
class Wait:
    """Why a certificate cannot be worked out yet."""

    reasons: tuple[Step, ...]
    series: tuple[str, ...] = ()  # whose figures it lacks


def counts_reviews(terms: FormulaTerms) -> bool:
    """Whether a certificate's percentage, and not only the cap, depends on those before it."""
    return bool(terms.interval_months or terms.most_reviews is not None or terms.pro_rata)


def _lacks_only_figures(outcome: Outcome) -> bool:
    return outcome.reasons == (Reason.FIGURE_MISSING,)


@dataclass(frozen=True, slots=True, kw_only=True)
class Book:
    """Where the statements so far have left a contract."""

    setting: Setting
    sources: Sources
    past: Past
    earlier: Earlier = field(default_factory=dict)

    def after(self, reckoning: Reckoning) -> "Book":
        return replace(self, past=reckoning.after)

    def _account(self, past: Past) -> Account:
        return Account(Working(), self.setting, self.sources, past, self.earlier)

    def _reckoning(self, occasion: Occasion, adjustment: Adjustment, after: Past) -> Reckoning:
        return Reckoning(
            setting=self.setting,
            occasion=occasion,
            adjustment=adjustment,
            cap=total_cap(self.setting.terms, self.setting.facts),
            after=after,
        )

    def _review(self, occasion: Occasion) -> Outcome:
        """Where only the cap links certificates, one entered late takes what is left of it."""
        terms, past = self.setting.terms, self.past
        assert occasion.on
        is_late = past.last and occasion.on < past.last.on and not counts_reviews(terms)
        outcome = review(
            terms=terms,
            facts=self.setting.facts,
            sources=self.sources,
            occasion=occasion,
            past=replace(past, last=None) if is_late else past,
            earlier=self.earlier,
        )
        if not is_late:
            return outcome
        return replace(outcome, after=replace(outcome.after, last=past.last, basis=past.basis))

    def _once_out(self, occasion: Occasion, today: date) -> Outcome:
        """On the first day that had its figures, so that the day of issue changes no amount."""
        outcome, seen_on = self._review(occasion), occasion.on
        assert seen_on
        while _lacks_only_figures(outcome) and seen_on < today:
            out_on = max(self.sources[one.series].release(one.month)[0] for one in outcome.lacks)
            seen_on = out_on if seen_on < out_on < today else today
            outcome = self._review(replace(occasion, waited_until=seen_on))
        return outcome

    def certify(self, occasion: Occasion, today: date) -> Reckoning | Wait:
        outcome = self._once_out(occasion, today)
        if _lacks_only_figures(outcome):
            series = dict.fromkeys(one.series for one in outcome.lacks)
            return Wait(tuple(one.step for one in outcome.lacks), tuple(series))
        if awaited := [one for one in outcome.doubts if one.awaited]:
            steps = [
                Step(
                    "indexation.certificate.awaited",
                    {"series": one.series, "month": one.release.month, "on": one.release.on},
                )
                for one in awaited
            ]
            return Wait(tuple(steps), tuple(one.series for one in awaited))
        adjustment = outcome.adjustment or self._account(outcome.after).pay(occasion, None)
        return replace(
            self._reckoning(outcome.occasion, adjustment, outcome.after),
            measurement=None if outcome.held else outcome.measurement,
            provisional=outcome.provisional,
            objections=tuple(
                one.step for one in outcome.objections if one.reason is not Reason.FIGURE_MISSING
            ),
            steps=outcome.steps,
            warnings=outcome.warnings,
        )

    def settlement(self, on: date) -> Reckoning | None:
        """The corrections alone, with no certificate to carry them. None if there are none."""
        account = self._account(self.past)
        account.settle(on)
        if not any(one.was_provisional or one.difference for one in account.corrections):
            return None
        adjustment, working = account.pay(Occasion(on), None), account.working
        return replace(
            self._reckoning(Occasion(on), adjustment, account.past),
            steps=tuple(working.steps),
            warnings=tuple(working.warnings),
        )

    def opening(
        self, *, on: date, paid: Decimal, reviews: int, applied: Mapping[str, Decimal]
    ) -> Reckoning:
        """What was adjusted elsewhere. It is a fact, so the cap does not cut it."""
        after = replace(self.past, paid=self.past.paid + paid)
        if reviews:
            percents = {group: Fraction(percent) for group, percent in applied.items()}
            last = LastReview(on=on, signed_on=on, applied=percents)
            after = replace(after, reviews=reviews, last=last, basis=None)
        left = cap_left(self.setting.terms, self.setting.facts, after)
        adjustment = Adjustment(uncapped=paid, own=paid, shares=(), corrections=(), cap_left=left)
        return self._reckoning(Occasion(on), adjustment, after)
