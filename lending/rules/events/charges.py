"""What staff charge or forgive, and what the bank owes for its own delay."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from core.calendars import LITHUANIA
from core.terms import Term
from core.terms import gettext_noop as _
from lending.rules import allocation, fees
from lending.rules.base_event import AMOUNT, CURRENCY, Event, EventForbidden
from lending.rules.results import Flow, Kind, Position, Unpaid
from lending.rules.run import CENT, Run
from lending.rules.terms import EURO, Product

_CHARGED = (Kind.SERVICE_FEE, Kind.PENALTY, Kind.COSTS)
_FORGIVABLE = tuple(kind for kind in Kind if kind not in (Kind.PRINCIPAL, Kind.COVER))


@dataclass(frozen=True, kw_only=True)
class Charge(Event):
    """A service fee, costs or a penalty entered by staff (6.13, 6.14, 6.19, 7.8)."""

    type = "charge"
    label = _("Fee or penalty")
    summary = _("A service fee, a penalty or costs (clauses 6.13, 6.14, 6.19 and 7.8).")
    place_in_day = 30
    place_in_menu = 140
    is_fact = True
    may_be_coming = True
    settles_first = False
    adds_a_due = True
    needs_reason = True
    asked_first = ("on", "kind")

    amount: Annotated[Decimal, replace(AMOUNT, help=_("Fees and penalties are charged in euros."))]
    kind: Annotated[Kind, Term(_("Kind"), offered=_CHARGED)]
    currency: Annotated[str, replace(CURRENCY, when=("kind", (Kind.COSTS,)))] = EURO  # 6.19.2
    due_on: Annotated[date | None, Term(_("Due on"), help=_("If empty, at once."))] = None

    def apply(self, run: Run) -> None:
        charge(run, self)

    @property
    def lasts_until(self) -> date | None:
        return self.due_on

    @classmethod
    def suggested(cls, position: Position) -> dict[str, Any]:
        return {"currency": EURO}


@dataclass(frozen=True, kw_only=True)
class Waiver(Event):
    """The bank forgives unpaid dues of one kind, oldest first. Never principal."""

    type = "waiver"
    label = _("Waiver")
    summary = _("Forgive unpaid dues of one kind, the oldest first.")
    place_in_day = 40
    place_in_menu = 150
    settles_first = False
    needs_reason = True
    asked_first = ("on", "kind")

    amount: Annotated[Decimal, AMOUNT]
    kind: Annotated[Kind, Term(_("Kind"), offered=_FORGIVABLE)]

    def apply(self, run: Run) -> None:
        waive(run, self)

    @classmethod
    def suggested(cls, position: Position) -> dict[str, Any]:
        return {"kind": Kind.DEFAULT_INTEREST}


@dataclass(frozen=True, kw_only=True)
class LatePayout(Event):
    """The customer's claim for what the bank granted late (6.16). The bank pays on `on`."""

    type = "late_payout"
    label = _("Claim for a late payout")
    summary = _("The bank pays default interest on what it granted late (clause 6.16).")
    place_in_day = 160
    place_in_menu = 170
    not_offered_for = (Product.OVERDRAFT,)

    amount: Annotated[Decimal, replace(AMOUNT, asked=_("Amount that was granted late"))]
    # From it the bank has three working days (2.3).
    ordered_on: Annotated[date, Term(_("Complete order received on"))]
    granted_on: Annotated[date, Term(_("Granted on"))]

    def apply(self, run: Run) -> None:
        late_payout(run, self)


def charge(run: Run, event: Charge) -> None:
    if event.kind not in fees.CHARGE_CLAUSES:
        raise EventForbidden(event, "kind", "charge_kind", "6.19")
    if event.currency != EURO and event.kind is not Kind.COSTS:
        raise EventForbidden(event, "currency", "charge_currency", fees.CHARGE_CLAUSES[event.kind])
    due_on = event.due_on or run.day
    if due_on < run.day:
        raise EventForbidden(event, "due_on", "too_early", earliest_on=run.day)
    run.state.upcoming.append(
        Unpaid("", due_on, event.kind, event.amount, event.currency, event.id)
    )
    fees.announce_upcoming(run, run.day)


def late_payout(run: Run, event: LatePayout) -> None:
    """The bank's delay runs from its last day for granting up to the day before it did (6.17).

    An order is not complete before the facility is in force.
    """
    if event.granted_on > run.day:
        raise EventForbidden(event, "granted_on", "too_late", latest_on=run.day)
    complete_on = max(event.ordered_on, run.terms.in_force_on)
    due_on = LITHUANIA.add_working_days(complete_on, fees.PAYOUT_WORKING_DAYS)
    days = (event.granted_on - due_on).days
    if days <= 0:
        raise EventForbidden(event, "granted_on", "granted_in_time", "2.3", due_on=due_on)
    limit = run.terms.amount
    if event.amount > limit:
        raise EventForbidden(event, "amount", "over_credit", "6.16", credit=limit)
    percent = run.terms.default_interest_daily_percent
    amount = (event.amount * percent * days / 100).quantize(CENT)
    steps = run.step(
        "late_payout",
        "2.3, 6.16",
        base=event.amount,
        due_on=due_on,
        days=days,
        percent=percent,
        amount=amount,
    )
    run.move(Flow.COMPENSATION, amount, event.id, steps=steps)


def waive(run: Run, event: Waiver) -> None:
    if event.kind in (Kind.PRINCIPAL, Kind.COVER):
        raise EventForbidden(event, "kind", "waiver_kind", "3.1")
    if event.kind is Kind.DEFAULT_INTEREST:
        allocation.round_default_interest(run)
    dues = [due for due in run.state.unpaid if due.kind is event.kind]
    dues = [due for due in dues if due.currency == dues[0].currency]
    amount = min(event.amount, allocation.total(dues))
    if amount < event.amount:
        run.tolerate(
            EventForbidden(event, "amount", "over_unpaid", unpaid=amount), event.amount - amount
        )
    if amount:
        shares, currency = allocation.take_off(run, dues, amount), dues[0].currency
        steps = run.step("waived", "", kind_label=f"loan.kind.{event.kind}", amount=amount)
        run.move(Flow.WAIVER, amount, event.id, currency=currency, shares=shares, steps=steps)
