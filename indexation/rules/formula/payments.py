"""A payment's adjustment, and the corrections that it carries for earlier ones."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core.money import ZERO, cents
from core.steps import Forbidden, Step
from indexation.rules.formula.arithmetic import reported, rounded
from indexation.rules.formula.assessing import Assessor
from indexation.rules.formula.codes import step
from indexation.rules.formula.facts import Basis, Bill, Facts, Occasion, OpenPayment, Past
from indexation.rules.formula.figures import Sources, shown
from indexation.rules.formula.terms import FormulaTerms, Rounding
from indexation.rules.results import Working


@dataclass(frozen=True, slots=True)
class Setting:
    terms: FormulaTerms
    facts: Facts


# By number: a certificate is corrected on what it was issued under, whatever has changed since.
Earlier = Mapping[str, Setting]


@dataclass(frozen=True, slots=True)
class Share:
    bill: Bill
    applied_percent: Decimal | None  # None where the payment gets no adjustment
    own: Decimal  # after the total cap


@dataclass(frozen=True, slots=True, kw_only=True)
class Correction:
    """What a late or a revised figure changes in an earlier payment."""

    payment_on: date
    number: str
    group: str
    amount: Decimal
    was_provisional: bool  # or else a figure was revised
    was_percent: Decimal
    now_percent: Decimal
    difference: Decimal  # after the total cap


@dataclass(frozen=True, slots=True, kw_only=True)
class Adjustment:
    uncapped: Decimal  # this payment's own, before the total cap
    own: Decimal
    shares: tuple[Share, ...]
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


def _held_to(dues: list[Decimal], total: Decimal) -> list[Decimal]:
    """The cap cuts a certificate as a whole. Its last bills that pull that way bear the cut."""
    cut, held = sum(dues) - total, []
    for due in reversed(dues):
        part = min(due, cut, key=abs) if due * cut > 0 else ZERO
        cut -= part
        held.append(due - part)
    return held[::-1]


class Account:
    """The sum of adjustments, while one payment is worked out."""

    def __init__(
        self, working: Working, setting: Setting, sources: Sources, past: Past, earlier: Earlier
    ) -> None:
        self.working, self.setting, self.sources = working, setting, sources
        self.past, self.earlier = past, earlier
        self.cap = total_cap(setting.terms, setting.facts)
        self.corrections: list[Correction] = []

    def _under(self, number: str) -> Setting:
        return self.earlier.get(number, self.setting)

    def _is_open(self, basis: Basis) -> bool:
        if basis.occasion is None:
            return False
        return basis.provisional or self._under(basis.occasion.number).terms.follows_revisions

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

    def refreshed(self, basis: Basis) -> tuple[Basis, list[Step]]:
        """On the figures settled to. A provisional one waits until all of its figures are out."""
        if basis.occasion is None or not self._is_open(basis):
            return basis, []
        setting = self._under(basis.occasion.number)
        assessor = Assessor(
            terms=setting.terms,
            facts=setting.facts,
            sources=self.sources,
            occasion=basis.occasion,
            seen_on=self.past.settled_on,
            is_first=basis.is_first,
        )
        found = assessor.assess()
        if found.measurement is None or found.measurement.provisional:
            return basis, []
        applied = {} if found.below else assessor.applied(found.steps, found.measurement)[0]
        basis = replace(basis, provisional=False, applied=applied)
        if basis.bars_a_rise:
            found.steps.append(step("late-no-rise", due_on=basis.no_rise_after))
        return basis, found.steps

    def settle(self, on: date) -> None:
        """Earlier payments come first, as they would have under the cap had the figure been out.

        The day never goes back, or a certificate entered late would undo a correction.
        """
        self.past = replace(self.past, settled_on=max(on, self.past.settled_on or on))
        still_open = []
        for payment in self.past.open_payments:
            basis, steps = self.refreshed(payment.basis)
            paid = payment.paid + self._correct(payment, basis, steps)
            if self._is_open(basis):
                still_open.append(replace(payment, basis=basis, paid=paid))
        self.past = replace(self.past, open_payments=tuple(still_open))

    def _name_bill(self, terms: FormulaTerms, group: str) -> None:
        if terms.groups:
            named = step("group-rates", name=group) if group else step("other-rates")
            self.working.steps.append(named)

    def _correct(self, payment: OpenPayment, basis: Basis, steps: list[Step]) -> Decimal:
        terms, was = self._under(payment.number).terms, payment.basis
        if basis == was:
            return ZERO
        before, now = was.percent(payment.group), basis.percent(payment.group)
        due = adjustment_of(terms, payment.amount, now)
        moved = due != adjustment_of(terms, payment.amount, before)
        explained = {(one.payment_on, one.number) for one in self.corrections}
        if (payment.on, payment.number) not in explained:
            code = "settles" if was.provisional else "revises"
            self.working.steps += [step(code, payment_on=payment.on), *steps]
        self._name_bill(terms, payment.group)
        difference = due - payment.paid if moved else ZERO
        self.working.steps.append(
            step("difference", due=due, paid=payment.paid, difference=difference)
        )
        taken = self._take(difference)
        self.corrections.append(
            Correction(
                payment_on=payment.on,
                number=payment.number,
                group=payment.group,
                amount=payment.amount,
                was_provisional=was.provisional,
                was_percent=reported(terms, before),
                now_percent=reported(terms, now),
                difference=taken,
            )
        )
        return taken

    def _due(self, bill: Bill, basis: Basis) -> Decimal:
        terms, percent = self.setting.terms, basis.percent(bill.group)
        due = adjustment_of(terms, bill.amount, percent)
        code = "adjustment-within" if terms.amounts_at_current_prices else "adjustment"
        self._name_bill(terms, bill.group)
        self.working.steps.append(
            step(code, amount=bill.amount, applied=shown(percent), adjustment=due)
        )
        return due

    def pay(self, occasion: Occasion, basis: Basis | None) -> Adjustment:
        """Without a basis the payment has no adjustment of its own, now or later."""
        terms, bills = self.setting.terms, occasion.billed
        dues = [self._due(bill, basis) if basis else ZERO for bill in bills]
        uncapped = sum(dues, ZERO)
        own = self._take(uncapped)
        shares = tuple(
            Share(bill, reported(terms, basis.percent(bill.group)) if basis else None, held)
            for bill, held in zip(bills, _held_to(dues, own), strict=True)
        )
        if basis and occasion.on and self._is_open(basis):
            opened = [
                OpenPayment(
                    on=occasion.on,
                    number=occasion.number,
                    amount=share.bill.amount,
                    group=share.bill.group,
                    basis=basis,
                    paid=share.own,
                )
                for share in shares
            ]
            self.past = replace(self.past, open_payments=(*self.past.open_payments, *opened))
        adjustment = Adjustment(
            uncapped=uncapped,
            own=own,
            shares=shares,
            corrections=tuple(self.corrections),
            cap_left=cap_left(terms, self.setting.facts, self.past),
        )
        if self.corrections:
            self.working.steps.append(step("with-corrections", total=adjustment.total))
        if self.cap is not None:
            self.working.steps.append(step("cap-left", cap=self.cap, left=adjustment.cap_left))
        return adjustment
