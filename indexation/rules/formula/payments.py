"""A payment's adjustment, and the corrections that it carries for earlier ones."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from core.money import ZERO, cents
from core.steps import Forbidden, Step
from indexation.rules.formula.arithmetic import reported, rounded
from indexation.rules.formula.assessing import Assessor
from indexation.rules.formula.codes import step
from indexation.rules.formula.facts import Basis, Bill, Facts, Occasion, OpenPayment, Past
from indexation.rules.formula.figures import Sources, shown
from indexation.rules.formula.ledger import (
    Certified,
    Claim,
    Ledger,
    Turn,
    adjustment_at,
    held_to,
    within_cap,
)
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
    return adjustment_at(amount, applied, terms.amounts_at_current_prices)


class Credited(NamedTuple):
    """What a credit takes off one earlier bill."""

    place: int  # in the ledger
    amount: Decimal


def credited(past: Past, occasion: Occasion) -> list[list[Credited]]:
    """For each bill of a credit. Empty unless the certificates of its period cover it all."""
    found = []
    for bill in occasion.billed:
        rest, parts = -bill.amount, []
        for place in past.ledger.creditable(occasion.anchor_on, bill.group):
            if rest > 0:
                parts.append(Credited(place, min(rest, past.ledger.bills[place].amount)))
                rest -= parts[-1].amount
        if rest:
            return []
        found.append(parts)
    return found if any(found) else []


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
        paid = self.past.paid
        taken = within_cap(due, paid, self.cap)
        if taken != due:
            self._say_cut(step("payment-capped", cap=self.cap, paid=paid, due=due, taken=taken))
        self.past = replace(self.past, paid=paid + taken)
        return taken

    def _say_cut(self, why: Step) -> None:
        self.working.steps.append(why)
        self.working.warnings.append(why)

    @property
    def _ledger(self) -> Ledger:
        return self.past.ledger.brought_to(self.past.paid)

    def _redo(self, ledger: Ledger, due: Decimal) -> Decimal:
        """Takes the sum to what that ledger gives. Each open payment has had what it gives it."""
        replay, paid = ledger.replay(), self.past.paid
        if (change := replay.paid - paid) != due:
            self._say_cut(step("credit-capped", stood=replay.paid, paid=paid, taken=change))
        still_open = tuple(
            one
            if one.place is None
            else replace(one, amount=ledger.bills[one.place].amount, paid=replay.by_bill[one.place])
            for one in self.past.open_payments
        )
        ledger = replace(ledger, paid=replay.paid)
        self.past = replace(self.past, ledger=ledger, open_payments=still_open)
        return self._take(change)

    def _claim(
        self, claims: tuple[Claim, ...], dues: list[Decimal], *, is_credit: bool
    ) -> tuple[Decimal, list[Decimal]]:
        """What the sum moves by, and what each bill then counts as having had."""
        ledger, due = self._ledger, sum(dues, ZERO)
        if is_credit and claims and (redone := ledger.ahead_of_cut(claims, due)):
            return self._redo(redone, due), dues
        taken = self._take(due)
        if claims:
            self.past = replace(self.past, ledger=ledger.then(Turn(claims, self.cap), taken))
        return taken, held_to(dues, taken)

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
        for at in range(len(self.past.open_payments)):
            payment = self.past.open_payments[at]
            basis, steps = self.refreshed(payment.basis)
            if basis != payment.basis:
                paid = payment.paid + self._correct(payment, basis, steps)
                payments = list(self.past.open_payments)
                payments[at] = replace(payment, basis=basis, paid=paid)
                self.past = replace(self.past, open_payments=tuple(payments))
        still_open = (one for one in self.past.open_payments if self._is_open(one.basis))
        self.past = replace(self.past, open_payments=tuple(still_open))

    def _name_bill(self, terms: FormulaTerms, group: str) -> None:
        if terms.groups:
            named = step("group-rates", name=group) if group else step("other-rates")
            self.working.steps.append(named)

    def _correct(self, payment: OpenPayment, basis: Basis, steps: list[Step]) -> Decimal:
        """Gives what the payment has had on top."""
        terms, was = self._under(payment.number).terms, payment.basis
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
        claims = (Claim(payment.place, now),) if moved and payment.place is not None else ()
        taken, (had,) = self._claim(claims, [difference], is_credit=payment.amount < 0)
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
        return had

    def _due(self, bill: Bill, basis: Basis) -> Decimal:
        terms, percent = self.setting.terms, basis.percent(bill.group)
        due = adjustment_of(terms, bill.amount, percent)
        code = "adjustment-within" if terms.amounts_at_current_prices else "adjustment"
        self._name_bill(terms, bill.group)
        self.working.steps.append(
            step(code, amount=bill.amount, applied=shown(percent), adjustment=due)
        )
        return due

    def _enter(self, occasion: Occasion, basis: Basis | None) -> tuple[Claim, ...]:
        """Typed figures with no day are not entered: nothing follows them."""
        on, ledger = occasion.on, self.past.ledger
        if on is None:
            return ()
        bills = [
            Certified(
                on=on,
                period_ends_on=occasion.period_ends_on or on,
                group=bill.group,
                amount=bill.amount,
                at_current_prices=self.setting.terms.amounts_at_current_prices,
            )
            for bill in occasion.billed
        ]
        self.past = replace(self.past, ledger=replace(ledger, bills=(*ledger.bills, *bills)))
        return tuple(
            Claim(place, basis.percent(bill.group) if basis else Fraction(0))
            for place, bill in enumerate(bills, len(ledger.bills))
        )

    def pay(self, occasion: Occasion, basis: Basis | None) -> Adjustment:
        """Without a basis the payment has no adjustment of its own, now or later."""
        terms, bills = self.setting.terms, occasion.billed
        dues = [self._due(bill, basis) if basis else ZERO for bill in bills]
        claims = self._enter(occasion, basis)
        own, had = self._claim(claims, dues, is_credit=sum(one.amount for one in bills) < 0)
        shares = tuple(
            Share(bill, reported(terms, basis.percent(bill.group)) if basis else None, held)
            for bill, held in zip(bills, held_to(dues, own), strict=True)
        )
        if basis and occasion.on and self._is_open(basis):
            opened = [
                OpenPayment(
                    on=occasion.on,
                    number=occasion.number,
                    amount=bill.amount,
                    group=bill.group,
                    basis=basis,
                    paid=paid,
                    place=claim.place,
                )
                for bill, paid, claim in zip(bills, had, claims, strict=True)
            ]
            self.past = replace(self.past, open_payments=(*self.past.open_payments, *opened))
        return self._adjustment(sum(dues, ZERO), own, shares)

    def credit(self, occasion: Occasion, parts: list[list[Credited]]) -> tuple[Adjustment, Basis]:
        """The sum goes to what would have stood had those amounts never been certified."""
        terms, ledger, bills = self.setting.terms, self._ledger, occasion.billed
        dues, applied = [ZERO] * len(bills), dict[str, Fraction]()
        for at, bill in enumerate(bills):
            self._name_bill(terms, bill.group)
            for place, amount in parts[at]:
                was, percent = ledger.bills[place], ledger.applied_to(place)
                ledger = ledger.with_amount(place, was.amount - amount)
                before, now = was.adjustment(percent), ledger.bills[place].adjustment(percent)
                dues[at] += now - before
                applied.setdefault(bill.group, percent)
                values: dict[str, Any] = {"left": was.amount - amount, "before": before, "now": now}
                values["applied_percent"] = shown(percent)
                self.working.steps.append(step("credits", amount=amount, on=was.on, **values))
        basis, due = Basis(applied=applied), sum(dues, ZERO)
        own = self._redo(ledger, due)
        shares = tuple(
            Share(bill, reported(terms, basis.percent(bill.group)), held)
            for bill, held in zip(bills, held_to(dues, own), strict=True)
        )
        return self._adjustment(due, own, shares), basis

    def _adjustment(self, uncapped: Decimal, own: Decimal, shares: tuple[Share, ...]) -> Adjustment:
        adjustment = Adjustment(
            uncapped=uncapped,
            own=own,
            shares=shares,
            corrections=tuple(self.corrections),
            cap_left=cap_left(self.setting.terms, self.setting.facts, self.past),
        )
        if self.corrections:
            self.working.steps.append(step("with-corrections", total=adjustment.total))
        if self.cap is not None:
            self.working.steps.append(step("cap-left", cap=self.cap, left=adjustment.cap_left))
        return adjustment
