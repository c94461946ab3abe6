"""A rise in a guarantee's currency, the larger reserve and the call for cover (2.7.2, 5.19)."""

from decimal import Decimal

from core.money import ZERO
from lending.rules import allocation, credit, exchange, guarantees
from lending.rules.events import CoverDeposit, ExtraReserve, Refused
from lending.rules.results import Flow, Kind, Unpaid
from lending.rules.run import CENT, Run

RISE_PERCENT = 10


def _has_risen(issue_rate: Decimal, rate: Decimal) -> bool:
    return rate * 100 > issue_rate * (100 + RISE_PERCENT)


def _calls(run: Run) -> list[Unpaid]:
    return [due for due in run.state.unpaid if due.kind is Kind.COVER]


def watch(run: Run) -> None:
    """Give notice each time a currency goes over the line."""
    for obligation in run.state.obligations:
        issue_rate = obligation.issue_rate
        if issue_rate is None or run.day == obligation.issued_on:
            continue
        stored_on = run.market.currency(obligation.currency).latest(run.day)
        rate = exchange.in_credit_currency(run, obligation.currency, run.day).rate
        if rate is None or (stored_on and stored_on <= obligation.issued_on):
            continue
        had_risen, obligation.has_risen = obligation.has_risen, _has_risen(issue_rate, rate)
        if obligation.has_risen and not had_risen:
            run.notify(
                "currency_rose",
                "2.7.2",
                obligation.reference,
                reference=obligation.reference,
                currency=obligation.currency,
                issue_rate=issue_rate,
                rate=rate,
                rise_percent=((rate / issue_rate - 1) * 100).quantize(CENT),
            )


def reserve_more(run: Run, event: ExtraReserve) -> None:
    obligation = guarantees.named(run, event, event.reference)
    issue_rate, reserve_rate = obligation.issue_rate, obligation.reserve_rate
    if issue_rate is None or reserve_rate is None:
        raise Refused(event, "reference", "not_foreign", "2.7")
    rate = exchange.rate_for(run, event, obligation.currency, event.exchange_rate, "2.7.2") or ZERO
    if not _has_risen(issue_rate, rate):
        raise Refused(event, "exchange_rate", "no_rise", "2.7.2", rate=rate, issue_rate=issue_rate)
    if rate <= reserve_rate:
        raise Refused(event, "exchange_rate", "already_reserved", "2.7.2", rate=reserve_rate)
    taken = credit.taken_by(obligation)
    obligation.reserve_rate = rate
    obligation.reserved = guarantees.reserve_for(obligation.amount, rate)
    guarantees.explain_reserve(run, obligation, "2.7.2")

    added = credit.taken_by(obligation) - taken
    short = -credit.headroom(run, run.day) - allocation.total(_calls(run))
    short = min(short if credit.is_granting(run, run.day) else added, added)
    steps = run.step(
        "cover_called",
        "2.7.2",
        ("extra_reserve",),
        reference=obligation.reference,
        added=added,
        amount=short,
    )
    run.fall_due(Kind.COVER, short, steps, source=obligation.reference)


def meet_by_repayment(run: Run, repaid: Decimal, source: str) -> None:
    """Repaying a limit frees it for the reserve, which answers a call as cover does (2.7.2.1)."""
    calls = _calls(run)
    if met := min(repaid, allocation.total(calls)):
        shares = allocation.take_off(run, calls, met)
        steps = run.step("cover_met_by_repayment", "2.7.2.1", amount=met)
        run.move(Flow.WAIVER, met, source, shares=shares, steps=steps)


def deposit(run: Run, event: CoverDeposit) -> None:
    obligation = guarantees.named(run, event, event.reference)
    run.move(Flow.RECEIPT, event.amount, event.id)
    calls = [due for due in _calls(run) if due.source == obligation.reference]
    left = allocation.pay(run, calls, event.amount, event.id)
    obligation.cover += left
    steps = run.step("cover_deposited", "5.19", reference=obligation.reference, amount=left)
    run.move(Flow.COVER_IN, left, event.id, steps=steps)
