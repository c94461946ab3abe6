"""One review of rates, or one payment, given what went before."""

from dataclasses import replace
from datetime import date
from fractions import Fraction

from core.steps import Forbidden
from indexation.rules.conditions import check_within
from indexation.rules.formula import timing
from indexation.rules.formula.arithmetic import reported
from indexation.rules.formula.assessing import Assessment, Assessor
from indexation.rules.formula.codes import step
from indexation.rules.formula.consistency import cautions
from indexation.rules.formula.facts import NO_PAST, Basis, Facts, LastReview, Occasion, Past
from indexation.rules.formula.figures import Sources
from indexation.rules.formula.needs import lacks
from indexation.rules.formula.outcome import Outcome
from indexation.rules.formula.payments import Account, Credited, Earlier, Setting, credited
from indexation.rules.formula.rates import base_rates, new_rates
from indexation.rules.formula.terms import FormulaTerms, Milestone, Trigger, WhenLate
from indexation.rules.results import Reason, Working


def review(
    *,
    terms: FormulaTerms,
    facts: Facts,
    sources: Sources,
    occasion: Occasion,
    past: Past = NO_PAST,
    earlier: Earlier | None = None,
) -> Outcome:
    """The terms must have passed `check_terms`, and `sources` must hold each of their series."""
    _check_occasion(terms, occasion, past)
    case = _Case(terms, facts, sources, occasion, past)
    return case.payment(earlier or {}) if terms.on_payments else case.rates()


def may_revert(terms: FormulaTerms, past: Past) -> bool:
    """There is nothing to return from while the first rates are in force.

    A review whose percentages are not on record is taken to have moved them.
    """
    last = past.last
    moved = last is not None and (not last.applied or any(last.applied.values()))
    return terms.reverts and moved


def _check_occasion(terms: FormulaTerms, occasion: Occasion, past: Past) -> None:
    if occasion.on is None and terms.series_codes:
        raise Forbidden(step("day-needed"), "on")
    if terms.on_payments and not occasion.billed:
        raise Forbidden(step("amount-needed"), "amount")
    for name in ("amount", "period_ends_on"):
        if not terms.on_payments and getattr(occasion, name) is not None:
            raise Forbidden(step("only-for-payments"), name)
    if occasion.group and not terms.on_payments:
        raise Forbidden(step("only-for-payments"), "group")
    for bill in occasion.billed:
        if bill.group not in terms.formulas:
            raise Forbidden(step("no-such-group", name=bill.group), "group")
    if occasion.on and past.last and occasion.on < past.last.on:
        raise Forbidden(step("out-of-order", last_on=past.last.on), "on")


class _Case:
    def __init__(
        self, terms: FormulaTerms, facts: Facts, sources: Sources, occasion: Occasion, past: Past
    ) -> None:
        self.terms, self.facts, self.sources = terms, facts, sources
        self.occasion, self.past, self.working = occasion, past, Working()
        self.earliest_on = timing.earliest_on(terms, facts, past) if self._is_timed else None
        self.assessor = Assessor(
            terms=terms,
            facts=facts,
            sources=sources,
            occasion=occasion,
            seen_on=occasion.seen_on,
            last=past.last,
            is_first=not past.reviews,
        )
        self.working.warnings += [*cautions(terms), *lacks(terms, facts)]

    @property
    def _is_timed(self) -> bool:
        """Typed figures may come without the contract's days, unless a wait needs them."""
        needs_days = bool(self.terms.series_codes or self.terms.wait_months or self.past.last)
        return self.occasion.on is not None and needs_days

    def _check_in_force(self, on: date) -> None:
        """A last certificate may follow the contract's end, so only its start binds payments."""
        ends_on = None if self.terms.on_payments else self.facts.ends_on
        check_within(self.working, on, self.facts.day_of(Milestone.CONCLUSION), ends_on)

    def _check_timing(self) -> None:
        terms, working, on, first_on = self.terms, self.working, self.occasion.on, self.earliest_on
        if on and first_on:
            self._check_in_force(on)
            since = timing.interval_since(terms, self.past)
            months = terms.interval_months if since else terms.wait_months
            if terms.trigger is Trigger.SCHEDULE:
                working.steps.append(step("scheduled", first_on=first_on))
            elif months:
                code = "interval" if since else "wait"
                since = since or self.facts.day_of(terms.waits_from)
                working.steps.append(step(code, months=months, since_on=since, first_on=first_on))
            if on < first_on:
                working.refuse(Reason.TOO_EARLY, step("too-early", on=on, first_on=first_on))

    def _weigh(self, found: Assessment) -> None:
        """Adds the objections, in the order in which reasons are given."""
        working, most = self.working, self.terms.most_reviews
        self._check_timing()
        if found.backwards:
            working.refuse(Reason.TOO_EARLY, found.backwards)
        if timing.reviews_left(self.terms, self.past) == 0:
            working.refuse(Reason.NO_REVIEWS_LEFT, step("no-reviews-left", most=most))
        for lack in found.lacks:
            working.refuse(Reason.FIGURE_MISSING, lack.step)
        working.steps += [one for one in found.steps if one is not found.below]
        working.warnings += found.warnings
        if found.below and may_revert(self.terms, self.past):
            working.steps.append(found.below)
        elif found.below:
            working.refuse(Reason.BELOW_THRESHOLD, found.below)

    def _outcome(self, found: Assessment, after: Past) -> Outcome:
        return Outcome(
            terms=self.terms,
            occasion=self.occasion,
            objections=tuple(self.working.objections),
            earliest_on=self.earliest_on,
            stretch=found.stretch,
            measurement=found.measurement,
            lacks=found.lacks,
            backwards=found.backwards,
            doubts=found.doubts,
            fault=self.working.fault,
            steps=tuple(self.working.steps),
            warnings=tuple(self.working.warnings),
            after=after,
        )

    def _counted(self, past: Past, found: Assessment, applied: dict[str, Fraction]) -> Past:
        if (on := self.occasion.on) is None:
            return past
        last = LastReview(on=on, signed_on=on, end=found.stretch.end, applied=applied)
        return replace(past, reviews=past.reviews + 1, last=last)

    def rates(self) -> Outcome:
        terms, working, found = self.terms, self.working, self.assessor.assess()
        self._weigh(found)
        if working.objections or found.measurement is None:
            return self._outcome(found, self.past)
        if found.below:
            applied, lifted = dict.fromkeys(terms.formulas, Fraction(0)), False
            working.steps.append(step("reverts"))
        else:
            applied, lifted = self.assessor.applied(working.steps, found.measurement)
        rates = new_rates(working, terms, self.facts, self.past, applied)
        next_start = found.stretch.end
        if lifted and terms.keeps_peak:
            next_start = None if found.stretch.from_first else found.stretch.start
            working.steps.append(step("keeps-peak"))
        after = self._counted(self.past, found, applied)
        if after.last:
            after = replace(after, last=replace(after.last, next_start=next_start, rates=rates))
        bases = base_rates(terms, self.facts, self.past)
        return replace(self._outcome(found, after), applied=applied, base_rates=bases, rates=rates)

    def payment(self, earlier: Earlier) -> Outcome:
        terms, working, on = self.terms, self.working, self.occasion.on
        account = Account(working, Setting(terms, self.facts), self.sources, self.past, earlier)
        if parts := credited(self.past, self.occasion):
            return self._credit(account, parts)
        found = self.assessor.assess()
        held = self.past.last if on and self.earliest_on and on < self.earliest_on else None
        if found.measurement is None and not held:
            self._weigh(found)
            return self._outcome(found, self.past)
        self._settle(account)
        basis = self._held(account, held) if held else self._own(account, found)
        if held:
            found = Assessment(stretch=found.stretch, measurement=found.measurement)
        adjustment = account.pay(self.occasion, basis)
        eligible = not working.objections
        return replace(
            self._outcome(found, account.past),
            applied={name: basis.percent(name) for name in terms.formulas}
            if basis and eligible
            else {},
            adjustment=adjustment if eligible or adjustment.corrections else None,
            provisional=bool(basis and basis.provisional),
            held=bool(held),
        )

    def _settle(self, account: Account) -> None:
        if seen_on := self.occasion.seen_on:
            account.settle(seen_on)
        if account.corrections:
            self.working.steps.append(step("this-payment"))

    def _credit(self, account: Account, parts: list[list[Credited]]) -> Outcome:
        """It takes the percentage of what it credits, needs no figure, and is no review."""
        self._settle(account)
        adjustment, basis = account.credit(self.occasion, parts)
        return replace(
            self._outcome(Assessment(), account.past),
            applied={name: basis.percent(name) for name in self.terms.formulas},
            adjustment=adjustment,
            held=True,
        )

    def _held(self, account: Account, last: LastReview) -> Basis:
        """Inside the interval a payment takes the last applied percentage."""
        if self.past.basis:
            basis, _steps = account.refreshed(self.past.basis)
        else:
            basis = Basis(applied=last.applied)
        percents = [basis.percent(bill.group) for bill in self.occasion.billed]
        shown = [reported(self.terms, one) for one in percents]
        percent = shown if self.occasion.bills else shown[0]
        self.working.steps.append(
            step("inside-interval", last_on=last.on, first_on=self.earliest_on, percent=percent)
        )
        if self.assessor.late_rule is not WhenLate.NO_RISE:
            return basis
        if max(percents) > 0:
            self.working.steps.append(step("late-no-rise", due_on=self.facts.due_on))
        return replace(basis, no_rise_after=self.facts.due_on)

    def _own(self, account: Account, found: Assessment) -> Basis | None:
        """One that fails only the threshold stays open: the final figure may yet pass it."""
        self._weigh(found)
        reasons = {why.reason for why in self.working.objections}
        if found.measurement is None or reasons - {Reason.BELOW_THRESHOLD}:
            return None
        basis = Basis(
            occasion=self.occasion,
            is_first=self.assessor.is_first,
            provisional=found.measurement.provisional,
            applied={},
        )
        if not reasons:
            applied, _lifted = self.assessor.applied(self.working.steps, found.measurement)
            basis = replace(basis, applied=applied)
            account.past = replace(self._counted(account.past, found, applied), basis=basis)
        return basis
