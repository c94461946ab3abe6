"""A payment's adjustment, and the corrections that it carries for earlier ones."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core.money import ZERO, cents
from core.steps import Forbidden, Step
from indexation.rules.formula.arithmetic import reported, rounded
from indexation.rules.formula.assessing import Assessor
from indexation.rules.formula.codes import step
from indexation.rules.formula.facts import Basis, Facts, Occasion, OpenPayment, Past
from indexation.rules.formula.figures import Sources, shown
from indexation.rules.formula.terms import FormulaTerms, Rounding
from indexation.rules.results import Working


@dataclass(frozen=True, slots=True, kw_only=True)
class Correction:
    """What a late or a revised figure changes in an earlier payment."""

    payment_on: date
    amount: Decimal
    was_percent: Decimal
    now_percent: Decimal
    difference: Decimal  # after the total cap


@dataclass(frozen=True, slots=True, kw_only=True)
class Adjustment:
    uncapped: Decimal  # this payment's own, before the total cap
    own: Decimal
    corrections: tuple[Correction, ...]
    cap_left: Decimal | None

    @property
    def total(self) -> Decimal:
        return self.own + sum(one.difference for one in self.corrections)


def total_cap(terms: FormulaTerms, facts: Facts) -> Decimal | None:
    """In money, cut to whole cents so that it is never exceeded."""
    if terms.total_cap_percent is None:
        return None
    if facts.contract_value is None:
        raise Forbidden(step("cap-needs-value"), "contract_value")
    exact = Fraction(facts.contract_value) * Fraction(terms.total_cap_percent) / 100
    return cents(rounded(exact, 2, Rounding.DOWN))


def cap_left(terms: FormulaTerms, facts: Facts, past: Past) -> Decimal | None:
    """How much more the adjustments may add."""
    cap = total_cap(terms, facts)
    return None if cap is None else max(cap - past.paid, ZERO)


def adjustment_of(terms: FormulaTerms, amount: Decimal, applied: Fraction) -> Decimal:
    whole = 100 + applied if terms.amounts_at_current_prices else 100
    return cents(Fraction(amount) * applied / whole)


class Account:
    """The sum of adjustments, while one payment is worked out."""

    def __init__(
        self, working: Working, terms: FormulaTerms, facts: Facts, sources: Sources, past: Past
    ) -> None:
        self.working, self.terms, self.facts, self.sources = working, terms, facts, sources
        self.past, self.cap = past, total_cap(terms, facts)
        self.corrections: list[Correction] = []

    def _is_open(self, basis: Basis) -> bool:
        return basis.occasion is not None and (basis.provisional or self.terms.follows_revisions)

    def _take(self, due: Decimal) -> Decimal:
        """As much as the total cap lets through. A sum already beyond it is not clawed back."""
        paid, taken = self.past.paid, due
        if self.cap is not None:
            taken = max(min(-self.cap - paid, ZERO), min(max(self.cap - paid, ZERO), due))
        if taken != due:
            held = step("payment-capped", cap=self.cap, paid=paid, due=due, taken=taken)
            self.working.steps.append(held)
            self.working.warnings.append(held)
        self.past = replace(self.past, paid=paid + taken)
        return taken

    def refreshed(self, basis: Basis, on: date) -> tuple[Basis, list[Step]]:
        """On the figures of `on`. A provisional one waits until all of its figures are out."""
        if basis.occasion is None or not self._is_open(basis):
            return basis, []
        assessor = Assessor(
            terms=self.terms,
            facts=self.facts,
            sources=self.sources,
            occasion=basis.occasion,
            seen_on=on,
            is_first=basis.is_first,
        )
        found = assessor.assess()
        if found.measurement is None or found.measurement.provisional:
            return basis, []
        applied = {} if found.below else assessor.applied(found.steps, found.measurement)[0]
        return replace(basis, provisional=False, applied=applied), found.steps

    def settle(self, on: date) -> None:
        """Earlier payments come first, as they would have under the cap had the figure been out."""
        still_open = []
        for payment in self.past.open_payments:
            basis, steps = self.refreshed(payment.basis, on)
            paid = payment.paid + self._correct(payment, basis, steps)
            if self._is_open(basis):
                still_open.append(replace(payment, basis=basis, paid=paid))
        self.past = replace(self.past, open_payments=tuple(still_open))

    def _correct(self, payment: OpenPayment, basis: Basis, steps: list[Step]) -> Decimal:
        terms, was = self.terms, payment.basis
        if basis == was:
            return ZERO
        before, now = was.percent(payment.group), basis.percent(payment.group)
        due = adjustment_of(terms, payment.amount, now)
        moved = due != adjustment_of(terms, payment.amount, before)
        code = "settles" if was.provisional else "revises"
        self.working.steps += [step(code, payment_on=payment.on), *steps]
        difference = due - payment.paid if moved else ZERO
        self.working.steps.append(
            step("difference", due=due, paid=payment.paid, difference=difference)
        )
        taken = self._take(difference)
        self.corrections.append(
            Correction(
                payment_on=payment.on,
                amount=payment.amount,
                was_percent=reported(terms, before),
                now_percent=reported(terms, now),
                difference=taken,
            )
        )
        return taken

    def pay(self, occasion: Occasion, amount: Decimal, basis: Basis | None) -> Adjustment:
        """Without a basis the payment has no adjustment of its own, now or later."""
        on, group, due, own = occasion.on, occasion.group, ZERO, ZERO
        if basis:
            due = adjustment_of(self.terms, amount, basis.percent(group))
            code = "adjustment-within" if self.terms.amounts_at_current_prices else "adjustment"
            percent = shown(basis.percent(group))
            self.working.steps.append(step(code, amount=amount, applied=percent, adjustment=due))
            own = self._take(due)
        if basis and on and self._is_open(basis):
            payment = OpenPayment(on=on, amount=amount, group=group, basis=basis, paid=own)
            self.past = replace(self.past, open_payments=(*self.past.open_payments, payment))
        adjustment = Adjustment(
            uncapped=due,
            own=own,
            corrections=tuple(self.corrections),
            cap_left=cap_left(self.terms, self.facts, self.past),
        )
        if self.corrections:
            self.working.steps.append(step("with-corrections", total=adjustment.total))
        if self.cap is not None:
            self.working.steps.append(step("cap-left", cap=self.cap, left=adjustment.cap_left))
        return adjustment
