"""Guarantees and letters of credit: issue, amendment, claim and expiry (1.17, 2.4, 2.7.1, 3.3)."""

from decimal import Decimal

from core.dates import DAY
from core.money import ZERO
from lending.rules import allocation, credit, exchange, guarantee_fees, payouts
from lending.rules.events import Claim, Event, Guarantee, GuaranteeAmendment, Refused
from lending.rules.results import FeeTiming, Flow, Instrument, Kind, Obligation
from lending.rules.run import CENT, Run, Steps

RESERVE_FACTOR = Decimal("1.10")  # 2.7.1


def reserve_for(amount: Decimal, rate: Decimal | None) -> Decimal:
    return (amount if rate is None else amount * rate * RESERVE_FACTOR).quantize(CENT)


def named(run: Run, event: Event, reference: str) -> Obligation:
    for obligation in run.state.obligations:
        if obligation.reference == reference:
            return obligation
    raise Refused(event, "reference", "no_such_guarantee", "1.22", reference=reference, on=run.day)


def obligation_of(run: Run, event: Guarantee) -> Obligation:
    reference = event.reference or event.id
    if event.ends_on < event.on:
        raise Refused(event, "ends_on", "too_early", "1.22", earliest_on=event.on)
    if any(other.reference == reference for other in run.state.obligations):
        raise Refused(event, "reference", "reference_taken", reference=reference)
    if event.instrument is Instrument.TENDER_GUARANTEE and event.fee_timing is FeeTiming.MONTHLY:
        raise Refused(event, "fee_timing", "tender_fee", "6.11")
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
        reserved=reserve_for(event.amount, rate),
        cover=ZERO,
        fee_counted_on=event.on - DAY,
        fee_sum=ZERO,
    )


def explain_reserve(run: Run, obligation: Obligation, clause: str = "2.7.1") -> None:
    rate = obligation.reserve_rate
    steps = run.step(
        "reserved" if rate is None else "reserved_foreign",
        "1.17" if rate is None else clause,
        () if run.terms.revolves else ("expiry_frees",),
        reference=obligation.reference,
        foreign=obligation.amount,
        currency=obligation.currency,
        rate=rate,
        amount=obligation.reserved,
        first_on=run.day,
        last_on=obligation.ends_on,
    )
    run.remarks += steps


def issue(run: Run, event: Guarantee) -> None:
    payouts.require_conditions(run, event)
    obligation = obligation_of(run, event)
    clause = "2.2" if obligation.issue_rate is None else "2.2, 2.7.1"
    short = payouts.require_room(run, event, obligation.reserved, clause)
    if event.fee_percent and guarantee_fees.euro_rate(run, obligation).rate is None:
        raise Refused(
            event, "fee_percent", "no_euro_rate", "6.8", currency=obligation.currency, on=run.day
        )
    run.state.obligations.append(obligation)
    payouts.call_excess(run, short)
    explain_reserve(run, obligation)
    if guarantee_fees.is_paid_on_issue(obligation):
        guarantee_fees.bill(run, obligation, obligation.ends_on)


def amend(run: Run, event: GuaranteeAmendment) -> None:
    """A fee paid on issue is topped up for what is added, and is not returned."""
    obligation = named(run, event, event.reference)
    amount = event.amount or obligation.amount
    ends_on = event.ends_on or obligation.ends_on
    if ends_on < run.day:
        raise Refused(event, "ends_on", "too_early", "1.22", earliest_on=run.day)
    if amount > obligation.amount or ends_on > obligation.ends_on:
        payouts.require_granting(run, event)
        allocation.require_no_arrears(run, event, "2.1.6")
    reserved = reserve_for(amount, obligation.reserve_rate)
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
    explain_reserve(run, obligation)
    if paid_on_issue:
        guarantee_fees.bill(run, obligation, ends_on)


def _demanded(run: Run, event: Claim) -> Obligation:
    """The one that was in force when the demand was made, which may be paid later (2.4)."""
    state, demanded_on = run.state, event.demanded_on or run.day
    if demanded_on > run.day:
        raise Refused(event, "demanded_on", "too_late", "2.4", latest_on=run.day)
    known = [one for one in (*state.ended, *state.obligations) if one.reference == event.reference]
    if not known:
        return named(run, event, event.reference)
    issued = [one for one in known if one.issued_on <= demanded_on]
    if not issued:
        raise Refused(event, "demanded_on", "too_early", "2.4", earliest_on=known[0].issued_on)
    if demanded_on > issued[-1].ends_on:
        field = "demanded_on" if event.demanded_on else "reference"
        values = {"reference": event.reference, "last_on": issued[-1].ends_on}
        raise Refused(event, field, "late_demand", "1.22", **values)
    return issued[-1]


def claim(run: Run, event: Claim) -> None:
    """Paid from the cover account first, and from the credit whatever is left of it (2.4)."""
    obligation = _demanded(run, event)
    has_ended = obligation.ends_on < run.day
    if event.amount > obligation.amount:
        raise Refused(event, "amount", "over_guarantee", "2.4", left=obligation.amount)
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
    obligation.reserved = reserve_for(obligation.amount, obligation.reserve_rate)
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


def expire(run: Run) -> None:
    """From the day after its last day the credit is free, and its cover is owed back (1.8)."""
    state = run.state
    for obligation in [one for one in state.obligations if one.ends_on < run.day]:
        state.obligations.remove(obligation)
        reference = obligation.reference
        steps = run.step("expired", "1.8, 1.22", reference=reference, last_on=obligation.ends_on)
        run.remarks += steps
        run.move(Flow.COVER_FREED, obligation.cover, reference, steps=steps)
        allocation.hold(run, obligation.cover, returnable=True)
        if obligation.amount:
            obligation.cover = ZERO
            state.ended.append(obligation)
        calls = [due for due in state.unpaid if due.kind is Kind.COVER and due.source == reference]
        called = allocation.total(calls)
        shares = allocation.take_off(run, calls, called)
        run.move(Flow.WAIVER, called, reference, shares=shares, steps=steps)
