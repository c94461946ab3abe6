"""Terms and events for tests of the lending rules, written in their JSON form."""

from datetime import date
from decimal import Decimal

import pytest

from core.sentences import refusal, worded
from core.steps import Forbidden
from lending.rules.codec import load_event, load_terms
from lending.rules.market import Market
from lending.rules.replay import replay

day = date.fromisoformat

# 36,000 at 10% is 10.00 of interest a day, which keeps the sums easy to check by eye.
_COMMON = {
    "amount": "36000",
    "in_force_on": "2024-01-15",
    "interest": {"fixed_percent": "10"},
}


def credit(**changes):
    """Linear unless told otherwise: six shares of 6,000 on the 15th, February to July 2024."""
    terms = {"product": "business-credit", "method": "linear", "maturity_on": "2024-07-15"}
    if changes.get("method") != "flexible":
        terms["first_payment_on"] = "2024-02-15"
    return load_terms(_COMMON | terms | {"last_granting_on": "2024-03-31"} | changes)


def limit(**changes):
    terms = {"product": "credit-limit", "maturity_on": "2024-12-15"}
    terms["last_granting_on"] = changes.get("maturity_on", "2024-12-15")
    return load_terms(_COMMON | terms | changes)


def overdraft(**changes):
    return limit(product="overdraft", **changes)


def dated(amounts):
    return [{"on": on, "amount": amount} for on, amount in amounts.items()]


def event(name, on, amount=None, **fields):
    given = {} if amount is None else {"amount": amount}
    return load_event({"type": name, "on": on, **given, **fields})


def market(benchmarks=None, **currencies):
    def histories(series):
        return {
            code: {day(on): Decimal(value) for on, value in values.items()}
            for code, values in series.items()
        }

    return Market(histories(benchmarks or {}), histories(currencies))


def play(terms, *events, until=None, recorded=False, rates=None):
    """Replay with the working, all of which must have its sentences."""
    outcome = replay(
        terms,
        events,
        rates,
        until=until and day(until),
        assume_paid_from=None if recorded else date.min,
        explain=True,
    )
    assert all(step["text"] for step in worded(outcome.steps))
    return outcome


def dues(outcome, kind):
    """The dues of one kind by day, as text."""
    found = {}
    for due in outcome.dues:
        if due.kind == kind:
            found[str(due.on)] = found.get(str(due.on), 0) + due.amount
    return {on: str(amount) for on, amount in found.items()}


def unpaid(outcome):
    found = {}
    for due in outcome.position.unpaid:
        found[due.kind] = found.get(due.kind, 0) + due.amount
    return {kind: str(amount) for kind, amount in found.items()}


def moved(outcome, flow):
    return [(str(one.on), str(one.amount)) for one in outcome.movements if one.flow == flow]


def refused(terms, *events, **options):
    """The field and clause of the refusal that these events must meet."""
    with pytest.raises(Forbidden) as caught:
        play(terms, *events, **options)
    assert refusal(caught.value)
    return caught.value.field, caught.value.step.clause
