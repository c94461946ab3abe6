"""One replay in progress: the facility's state, today's date and what has been found so far."""

from collections.abc import Mapping, Sequence
from copy import copy
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import NamedTuple

from core.money import ZERO
from core.steps import Forbidden, Step
from lending.rules.base_event import Event, EventForbidden
from lending.rules.market import Market
from lending.rules.results import (
    Accrual,
    Doubt,
    Due,
    Fixing,
    Flow,
    Kind,
    Movement,
    Notice,
    Row,
    Share,
    Unpaid,
)
from lending.rules.state import State
from lending.rules.terms import Terms

# Wide enough that no product of the amounts, rates and days that `checks` admits is rounded.
EXACT = Context(prec=56, rounding=ROUND_HALF_UP)
CENT = Decimal("0.01")
PERCENT_YEAR = Decimal(36_000)  # 100 percent × 360 days (4.7, 6.21)

MOST_DUES = 20_000  # in one replay, which bounds the work that a request can ask for

Steps = tuple[Step, ...]

_COLUMN = {Kind.PRINCIPAL: 0, Kind.INTEREST: 1, Kind.ADDITIONAL_INTEREST: 1}
_NOT_IN_ROWS = (Kind.DEFAULT_INTEREST, Kind.COVER)


def in_cents(yearly_sum: Decimal) -> Decimal:
    """A sum of amount × yearly percent × days, as money."""
    return EXACT.quantize(EXACT.divide(yearly_sum, PERCENT_YEAR), CENT)


class Breach(NamedTuple):
    """A booked event that has come to go `amount` beyond what the rules allow."""

    event: Event
    field: str
    step: Step
    amount: Decimal

    @property
    def refusal(self) -> EventForbidden:
        return EventForbidden.of(self.event, Forbidden(self.step, self.field))


class Run:
    def __init__(
        self, terms: Terms, state: State, market: Market, assume_paid_from: date, explain: bool
    ) -> None:
        self.terms = state.amended or terms
        self.state = state
        self.market = market
        self.assume_paid_from = assume_paid_from
        self.explain = explain
        self.day = state.closed_on

        self.dues: list[Due] = []
        self.movements: list[Movement] = []
        self.fixings: list[Fixing] = []
        self.doubts: dict[tuple[str, date], Doubt] = {}
        self.notices: list[Notice] = []
        self.rows: list[Row] = []
        self.accruals: list[Accrual] = []
        self.remarks: list[Step] = []  # working that belongs to no one due or movement
        self.breaches: list[Breach] = []

        self.working: dict[Kind, list[Step]] = {}  # behind each kind's next due, when explaining
        self.rates_ran_out = False  # every later overnight fixing would be the same projection
        self.surplus = ZERO  # repaid today beyond what is used of a limit
        # Today's own. A place is that of a due's group in the order of allocation.
        self.today: Mapping[str, Sequence[Event]] = {}  # the events being worked, by type
        self.rounded: dict[Kind, tuple[Decimal, str]] = {}  # the exact sum that fell due, its key
        self.awaited: dict[tuple[str, int], Decimal] = {}  # the day's dues, by currency and place
        self.paid_down_to: dict[str, int] = {}  # the last place that the advance has reached
        self._keys: dict[str, int] = {}
        self._columns: list[Decimal] | None = None

    def trial(self) -> "Run":
        """A copy between two days, on which the next one can be tried. It explains nothing."""
        other = Run(self.terms, self.state.copied(), self.market, self.assume_paid_from, False)
        other.day, other.rates_ran_out = self.day, self.rates_ran_out
        other.fixings, other.awaited = self.fixings[-1:], copy(self.awaited)
        return other

    def tolerate(self, refusal: EventForbidden, amount: Decimal) -> None:
        """Raises it, unless the event is booked."""
        if not refusal.event.is_booked:
            raise refusal
        self.breaches.append(Breach(refusal.event, refusal.field or "", refusal.step, amount))

    def amend(self, terms: Terms) -> None:
        self.terms = self.state.amended = terms

    def step(
        self, code: str, clause: str, readings: tuple[str, ...] = (), /, **values: object
    ) -> Steps:
        """One step, or none unless the replay explains itself."""
        if not self.explain:
            return ()
        named = tuple(f"loan.reading.{reading}" for reading in readings)
        return (Step(f"loan.{code}", values, clause, readings=named),)

    def note(self, kind: Kind, steps: Steps) -> None:
        """Keep steps for the next due of that kind."""
        if steps:
            self.working.setdefault(kind, []).extend(steps)

    def noted(self, kind: Kind) -> Steps:
        return tuple(self.working.pop(kind, ()))

    def key(self, *parts: str) -> str:
        key = ":".join(filter(None, (self.day.isoformat(), *parts)))
        count = self._keys[key] = self._keys.get(key, 0) + 1
        return key if count == 1 else f"{key}#{count}"

    def fall_due(
        self,
        kind: Kind,
        amount: Decimal,
        steps: Steps,
        *,
        source: str = "",
        currency: str | None = None,
        projected: bool = False,
    ) -> None:
        if amount <= 0:
            return
        amount, currency = amount.quantize(CENT), currency or self.terms.currency
        if len(self.dues) >= MOST_DUES:
            raise Forbidden(Step("loan.refused.too_many_dues", {"most": MOST_DUES}))
        key = self.key(kind, source)
        self.dues.append(Due(key, self.day, kind, amount, currency, source, projected, steps))
        self.state.unpaid.append(Unpaid(key, self.day, kind, amount, currency, source))
        self._count_in_row(kind, amount, currency)

    def _count_in_row(self, kind: Kind, amount: Decimal, currency: str) -> None:
        if currency == self.terms.currency and kind not in _NOT_IN_ROWS:
            self._columns = self._columns or [ZERO, ZERO, ZERO]
            self._columns[_COLUMN.get(kind, 2)] += amount

    def dues_of_today(self) -> list[Due]:
        first = len(self.dues)
        while first and self.dues[first - 1].on == self.day:
            first -= 1
        return self.dues[first:]

    def revise(self, due: Due) -> None:
        """Put it in the place of today's due of that key. What was paid of that stays paid."""
        index = next(n for n in reversed(range(len(self.dues))) if self.dues[n].key == due.key)
        change, unpaid = due.amount - self.dues[index].amount, self.state.unpaid
        self.dues[index : index + 1] = [due] if due.amount else []
        if not (left := next((one for one in unpaid if one.key == due.key), None)):
            unpaid.append(left := Unpaid(due.key, due.on, due.kind, ZERO, due.currency, due.source))
        left.amount += change
        self.state.unpaid = [one for one in unpaid if one.amount]
        self._count_in_row(due.kind, change, due.currency)

    def principal_falls_due(
        self, amount: Decimal, steps: Steps, source: str = "", projected: bool = False
    ) -> None:
        self.state.principal -= amount
        self.fall_due(Kind.PRINCIPAL, amount, steps, source=source, projected=projected)

    def move(
        self,
        flow: Flow,
        amount: Decimal,
        source: str,
        *,
        currency: str | None = None,
        shares: tuple[Share, ...] = (),
        steps: Steps = (),
    ) -> None:
        if amount > 0:
            key, currency = self.key(flow, source), currency or self.terms.currency
            self.movements.append(
                Movement(
                    key, self.day, flow, amount.quantize(CENT), currency, source, shares, steps
                )
            )

    def notify(self, code: str, clause: str, source: str, /, **values: object) -> None:
        step = Step(f"loan.notice.{code}", values, clause)
        self.notices.append(Notice(self.key(code, source), self.day, step))

    def doubt(self, doubt: Doubt) -> None:
        self.doubts.setdefault((doubt.series, doubt.figure_on), doubt)

    def end_day(self) -> None:
        if self._columns and any(self._columns):
            principal, interest, fees = self._columns
            self.rows.append(Row(self.day, principal, interest, fees, self.state.principal))
        self._columns = None
        self._keys.clear()
        self.rounded.clear()
        self.state.closed_on = self.day
