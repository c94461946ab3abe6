"""Watching a guarantee's currency for a rise, and the calls for cover (2.7.2, 5.19)."""

from decimal import Decimal

from lending.rules import allocation, exchange
from lending.rules.results import Flow, Kind, Unpaid
from lending.rules.run import CENT, Run

RISE_PERCENT = 10


def has_risen(issue_rate: Decimal, rate: Decimal) -> bool:
    return rate * 100 > issue_rate * (100 + RISE_PERCENT)


def open_calls(run: Run) -> list[Unpaid]:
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
        had_risen, obligation.has_risen = obligation.has_risen, has_risen(issue_rate, rate)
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


def meet_by_repayment(run: Run, repaid: Decimal, source: str) -> None:
    """Repaying a limit frees it for the reserve, which answers a call as cover does (2.7.2.1)."""
    calls = open_calls(run)
    if met := min(repaid, allocation.total(calls)):
        shares = allocation.take_off(run, calls, met)
        steps = run.step("cover_met_by_repayment", "2.7.2.1", amount=met)
        run.move(Flow.WAIVER, met, source, shares=shares, steps=steps)
