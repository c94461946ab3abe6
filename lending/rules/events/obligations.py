"""Guarantees and letters of credit, from their issue to a claim."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Annotated, ClassVar

from core.dates import DAY
from core.money import ZERO
from core.terms import Term, Unit, pgettext_noop
from core.terms import gettext_noop as _
from lending.rules import allocation, credit, exchange, guarantee_fees, guarantees, payouts
from lending.rules.base_event import (
    AMOUNT,
    ARREARS_ALLOWED,
    CURRENCY,
    DAY_OF_EVENT,
    EXCHANGE_RATE,
    Event,
    EventForbidden,
)
from lending.rules.events.drawdowns import Grant, require_conditions
from lending.rules.grid import month_number
from lending.rules.results import FeeTiming, Flow, Instrument, Kind, Obligation, Position
from lending.rules.run import CENT, Run, Steps
from lending.rules.terms import Product, Terms

_NOT_AN_OVERDRAFT = (Product.BUSINESS_CREDIT, Product.CREDIT_LIMIT)
_REFERENCE = Term(pgettext_noop("of a guarantee", "Reference"))
_LAST_DAY = Term(_("Last day"))
_FEE = Term(_("Obligation fee, % a year"), Unit.PERCENT)


@dataclass(frozen=True, kw_only=True)
class Guarantee(Grant):
    """A guarantee or letter of credit is issued. Later events name it by `reference`."""

    type = "guarantee"
    label = _("Guarantee or letter of credit")
    summary = _(
        "It reduces the unused credit, in another currency by 110% of its value (clause 2.7.1)."
    )
    place_in_day = 90
    place_in_menu = 80
    products = _NOT_AN_OVERDRAFT
    asked_first = (
        *("instrument", "reference", "on", "ends_on", "amount", "currency", "exchange_rate"),
        *("fee_percent", "fee_timing"),
    )
    shown_first = (
        *("on", "amount", "ends_on", "reference", "instrument", "fee_percent", "fee_timing"),
        "exchange_rate",
    )

    amount: Annotated[Decimal, AMOUNT]
    ends_on: Annotated[date, _LAST_DAY]
    # By default the id.
    reference: Annotated[
        str, replace(_REFERENCE, help=_("Its number, such as G-101."), length=50)
    ] = ""
    instrument: Annotated[Instrument, Term(_("Kind"))] = Instrument.GUARANTEE
    fee_percent: Annotated[Decimal, _FEE] = ZERO
    # Where the agreement departs from 6.10 or 6.12.
    fee_timing: Annotated[
        FeeTiming | None,
        Term(
            _("The fee is paid"),
            help=_("Monthly for a guarantee, on issue for a tender or a letter of credit."),
        ),
    ] = None
    currency: Annotated[str | None, CURRENCY] = None
    exchange_rate: Annotated[Decimal | None, EXCHANGE_RATE] = None

    def apply(self, run: Run) -> None:
        issue(run, self)

    def carry_over(self, run: Run, opened_on: date) -> None:
        _open_guarantee(run, self, opened_on)

    @property
    def lasts_until(self) -> date:
        return self.ends_on

    @classmethod
    def is_likely(cls, position: Position, terms: Terms) -> bool:
        return terms.revolves and bool(position.unused)


@dataclass(frozen=True, kw_only=True)
class OfAGuarantee(Event):
    """It happens to a guarantee or letter of credit that was issued before."""

    products = _NOT_AN_OVERDRAFT
    needs_guarantee = True
    is_in_guarantees_currency = True
    asked_first: ClassVar[tuple[str, ...]] = ("reference",)

    reference: Annotated[str, replace(_REFERENCE, asked=_("Guarantee or letter of credit"))]


@dataclass(frozen=True, kw_only=True)
class GuaranteeAmendment(OfAGuarantee):
    """A new amount, fee or last day. An `ends_on` equal to `on` releases it early (1.22)."""

    type = "guarantee_amendment"
    label = _("Change to a guarantee")
    summary = _("Fill in only what changes. To release it early, bring its last day forward.")
    place_in_day = 100
    place_in_menu = 90
    may_be_coming = True

    amount: Annotated[Decimal | None, replace(AMOUNT, asked=_("New amount"))] = None
    ends_on: Annotated[date | None, replace(_LAST_DAY, asked=_("New last day"))] = None
    fee_percent: Annotated[Decimal | None, _FEE] = None
    arrears_allowed: Annotated[bool, ARREARS_ALLOWED] = False  # for a larger or longer one

    def apply(self, run: Run) -> None:
        amend(run, self)

    @property
    def lasts_until(self) -> date | None:
        return self.ends_on


@dataclass(frozen=True, kw_only=True)
class Claim(OfAGuarantee):
    """The bank pays the beneficiary, in the guarantee's currency (2.4, 3.3)."""

    type = "claim"
    label = _("Claim under a guarantee")
    summary = _(
        "The bank pays the beneficiary, from the cover account first (clauses 2.4 and 3.3)."
    )
    place_in_day = 130
    place_in_menu = 100
    is_fact = True
    may_follow_the_end = True
    pays_out = True
    asked_first = ("reference", "on", "demanded_on")

    on: Annotated[date, replace(DAY_OF_EVENT, help=_("The day on which the bank pays."))]
    amount: Annotated[Decimal, replace(AMOUNT, help=_("In the guarantee's currency."))]
    exchange_rate: Annotated[Decimal | None, EXCHANGE_RATE] = None
    demanded_on: Annotated[
        date | None,
        Term(
            _("Demand made on"), help=_("Needed if the bank pays after the guarantee's last day.")
        ),
    ] = None

    def apply(self, run: Run) -> None:
        claim(run, self)


def obligation_of(run: Run, event: Guarantee) -> Obligation:
    reference = event.reference or event.id
    if event.ends_on < event.on:
        raise EventForbidden(event, "ends_on", "too_early", "1.22", earliest_on=event.on)
    if any(other.reference == reference for other in run.state.obligations):
        raise EventForbidden(event, "reference", "reference_taken", reference=reference)
    if event.instrument is Instrument.TENDER_GUARANTEE and event.fee_timing is FeeTiming.MONTHLY:
        raise EventForbidden(event, "fee_timing", "tender_fee", "6.11")
    rate = exchange.rate_for(run, event, event.currency, event.exchange_rate, "2.7.1")
    return Obligation(
        reference=reference,
        instrument=event.instrument,
        amount=event.amount,
        currency=event.currency or run.terms.currency,
        issued_on=event.on,
        ends_on=event.ends_on,
        fee_percent=event.fee_percent,
        fee_timing=event.fee_timing,
        issue_rate=rate,
        reserve_rate=rate,
        reserved=guarantees.reserve_for(event.amount, rate),
        cover=ZERO,
        fee_counted_on=event.on - DAY,
        fee_sum=ZERO,
    )


def issue(run: Run, event: Guarantee) -> None:
    require_conditions(run, event)
    obligation = obligation_of(run, event)
    clause = "2.2" if obligation.issue_rate is None else "2.2, 2.7.1"
    short = payouts.require_room(run, event, obligation.reserved, clause)
    if event.fee_percent and guarantee_fees.euro_rate(run, obligation).rate is None:
        raise EventForbidden(
            event, "fee_percent", "no_euro_rate", "6.8", currency=obligation.currency, on=run.day
        )
    run.state.obligations.append(obligation)
    payouts.call_excess(run, short)
    guarantees.explain_reserve(run, obligation)
    if guarantee_fees.is_paid_on_issue(obligation):
        guarantee_fees.bill(run, obligation, obligation.ends_on)


def amend(run: Run, event: GuaranteeAmendment) -> None:
    """A fee paid on issue is topped up for what is added, and is not returned."""
    obligation = guarantees.named(run, event, event.reference)
    amount = event.amount or obligation.amount
    ends_on = event.ends_on or obligation.ends_on
    if ends_on < run.day:
        raise EventForbidden(event, "ends_on", "too_early", "1.22", earliest_on=run.day)
    if amount > obligation.amount or ends_on > obligation.ends_on:
        payouts.require_granting(run, event)
        allocation.require_no_arrears(run, event, "2.1.6")
    reserved = guarantees.reserve_for(amount, obligation.reserve_rate)
    added = max(reserved - obligation.cover, ZERO) - credit.taken_by(obligation)
    short = payouts.require_room(run, event, added)

    paid_on_issue = guarantee_fees.is_paid_on_issue(obligation)
    if paid_on_issue:
        obligation.fee_counted_on = run.day - DAY
        obligation.fee_sum = -guarantee_fees.uncounted_sum(obligation, obligation.ends_on)
        steps = run.step("fee_paid_before", "6.10, 6.11", reference=obligation.reference)
        run.note(Kind.GUARANTEE_FEE, steps)
    else:
        guarantee_fees.count_through(run, obligation, run.day - DAY)
    obligation.amount, obligation.reserved, obligation.ends_on = amount, reserved, ends_on
    if event.fee_percent is not None:
        obligation.fee_percent = event.fee_percent
    payouts.call_excess(run, short)
    guarantees.explain_reserve(run, obligation)
    if paid_on_issue:
        guarantee_fees.bill(run, obligation, ends_on)


def _demanded(run: Run, event: Claim) -> Obligation:
    """The one that was in force when the demand was made, which may be paid later (2.4)."""
    state, demanded_on = run.state, event.demanded_on or run.day
    if demanded_on > run.day:
        raise EventForbidden(event, "demanded_on", "too_late", "2.4", latest_on=run.day)
    known = [one for one in (*state.ended, *state.obligations) if one.reference == event.reference]
    if not known:
        return guarantees.named(run, event, event.reference)
    issued = [one for one in known if one.issued_on <= demanded_on]
    if not issued:
        raise EventForbidden(
            event, "demanded_on", "too_early", "2.4", earliest_on=known[0].issued_on
        )
    if demanded_on > issued[-1].ends_on:
        field = "demanded_on" if event.demanded_on else "reference"
        values = {"reference": event.reference, "last_on": issued[-1].ends_on}
        raise EventForbidden(event, field, "late_demand", "1.22", **values)
    return issued[-1]


def claim(run: Run, event: Claim) -> None:
    """Paid from the cover account first, and from the credit whatever is left of it (2.4)."""
    obligation = _demanded(run, event)
    has_ended = obligation.ends_on < run.day
    if event.amount > obligation.amount:
        raise EventForbidden(event, "amount", "over_guarantee", "2.4", left=obligation.amount)
    rate = exchange.rate_for(run, event, obligation.currency, event.exchange_rate, "2.8")
    amount = (event.amount * (rate or 1)).quantize(CENT)
    steps: Steps = ()
    if rate:
        currency = obligation.currency
        steps = run.step(
            "converted", "2.8", foreign=event.amount, currency=currency, rate=rate, amount=amount
        )
    if has_ended:
        days = {"demanded_on": event.demanded_on, "last_on": obligation.ends_on}
        steps += run.step("demanded_in_time", "1.22, 2.4", reference=obligation.reference, **days)
    else:
        guarantee_fees.count_through(run, obligation, run.day)
    obligation.amount -= event.amount
    obligation.reserved = guarantees.reserve_for(obligation.amount, obligation.reserve_rate)
    if not obligation.amount and not has_ended:
        obligation.ends_on = run.day

    covered = min(amount, obligation.cover)
    obligation.cover -= covered
    spent = run.step("claim_covered", "5.19", reference=obligation.reference, amount=covered)
    run.move(Flow.COVER_OUT, covered, event.id, steps=steps + spent)
    if lent := amount - covered:
        is_drawn = obligation.instrument is Instrument.LETTER_OF_CREDIT
        is_drawn &= run.day < credit.agreed_end(run.terms)
        is_drawn &= credit.limit_on(run.terms, run.day) > 0
        steps += run.step(
            "claim_drawn" if is_drawn else "claim_due",
            "2.4" if is_drawn else "2.4, 3.3",
            ("letter_of_credit",) if is_drawn else (),
            reference=obligation.reference,
            amount=lent,
        )
        payouts.lend(run, lent, event.id, steps, scheduled=is_drawn)
        if not is_drawn:
            run.principal_falls_due(lent, steps, event.id)
        elif has_ended:
            payouts.call_excess(run, lent)


def _open_guarantee(run: Run, event: Guarantee, day: date) -> None:
    run.day = event.on
    obligation = obligation_of(run, event)
    if obligation.ends_on <= day:
        raise EventForbidden(event, "ends_on", "not_later", on=day)
    billed_on = guarantee_fees.last_working_day(month_number(day))
    if billed_on > day:
        billed_on = guarantee_fees.last_working_day(month_number(day) - 1)
    if guarantee_fees.is_paid_on_issue(obligation):
        billed_on = obligation.ends_on
    obligation.fee_counted_on = max(obligation.fee_counted_on, billed_on)
    run.state.obligations.append(obligation)
