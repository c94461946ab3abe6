"""What it takes to repay a facility in full on a given day, and to end it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal, localcontext
from typing import NamedTuple

from core.dates import DAY
from core.money import ZERO
from core.steps import Step
from lending.rules import credit, position
from lending.rules.events import Event, LimitRefusal, Payment, Prepayment, Termination
from lending.rules.market import Market
from lending.rules.replay import begin, work_through
from lending.rules.results import Doubt, Kind, Obligation
from lending.rules.run import EXACT, Run
from lending.rules.terms import EURO, LARGEST_AMOUNT, Terms

# Longer than any of the book's ids, so that the quote's events come last among their kind.
_QUOTE_ID = "quote".ljust(64, "-")


class PayoffLine(NamedTuple):
    kind: Kind
    currency: str
    amount: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class Quote:
    on: date
    lines: tuple[PayoffLine, ...]
    totals: dict[str, Decimal]  # by currency: the lines, less what was paid in advance
    events: tuple[Event, ...]  # to record with a payment of each total; their notice is waived
    obligations: tuple[Obligation, ...]  # stay in force, and their fees run on
    steps: tuple[Step, ...]
    doubts: tuple[Doubt, ...]
    owed_back: dict[str, Decimal] = field(default_factory=dict)  # held beyond the lines


def _early_exit(run: Run) -> list[Event]:
    """The customer's own way out, which has its fee (3.5, 3.6)."""
    on = run.day
    if run.terms.revolves:
        limit = credit.limit_on(run.terms, on)
        refusal = LimitRefusal(
            on=on, id=_QUOTE_ID, amount=limit or run.terms.amount, notice_waived=True
        )
        is_open = credit.is_granting(run, on) and on < run.terms.maturity_on
        if is_open and (limit or credit.may_lend_later(run)):
            return [replace(refusal, with_the_rest=bool(credit.reserved(run) or not limit))]
    elif run.state.principal:
        return [Prepayment(on=on, id=_QUOTE_ID, amount=run.state.principal, notice_waived=True)]
    return []


def _lingers(run: Run) -> bool:
    state = run.state
    earned = set(position.accrued(run)) - {Kind.GUARANTEE_FEE}
    return bool(state.principal or state.upcoming or earned or credit.may_lend_later(run))


def _lines(run: Run) -> tuple[PayoffLine, ...]:
    amounts: dict[tuple[Kind, str], Decimal] = {}
    for movement in run.movements:
        if movement.source == _QUOTE_ID:
            for _, kind, amount in movement.shares:
                key = kind, movement.currency
                amounts[key] = amounts.get(key, ZERO) + amount
    lines = [PayoffLine(kind, currency, amount) for (kind, currency), amount in amounts.items()]
    return tuple(sorted(lines, key=lambda line: list(Kind).index(line.kind)))


def payoff(
    terms: Terms,
    events: Iterable[Event],
    market: Market | None = None,
    *,
    on: date,
    assume_paid_from: date | None = None,
) -> Quote:
    """What falls due from `assume_paid_from` up to the day before `on` counts as paid on time.

    The day is replayed with more than enough money paid in, and the quote is what gets spent.
    """
    known = [event for event in events if event.on <= on]
    currencies = {terms.currency, EURO} | {
        getattr(one, "currency", EURO) for one in known if one.adds_a_due
    }
    for currency in sorted(currencies):
        known.append(Payment(on=on, id=_QUOTE_ID, amount=LARGEST_AMOUNT, currency=currency))

    def close(added: list[Event]) -> Run:
        run, ahead, _ = begin(terms, known + added, market, on, assume_paid_from, True, None)
        work_through(run, [one for one in ahead if one.on < on], on - DAY)
        run.assume_paid_from = date.max
        work_through(run, [one for one in ahead if one.on == on], on)
        return run

    with localcontext(EXACT):
        ending = _early_exit(close([]))
        if _lingers(run := close(ending)):
            ending.append(Termination(on=on, id=_QUOTE_ID))
            run = close(ending)
    steps = [step for due in run.dues if due.on == on for step in due.steps]
    left = run.state.advance
    spent = {currency: LARGEST_AMOUNT - left.get(currency, ZERO) for currency in sorted(currencies)}
    return Quote(
        on=on,
        lines=_lines(run),
        totals={currency: amount for currency, amount in spent.items() if amount > 0},
        events=tuple(replace(event, id="") for event in ending),
        obligations=tuple(run.state.obligations),
        # The quote only supposes the waiver; the bank has granted none.
        steps=tuple(step for step in steps if not step.code.endswith(".notice_waived")),
        doubts=tuple(run.doubts.values()),
        owed_back={currency: -amount for currency, amount in spent.items() if amount < 0},
    )
