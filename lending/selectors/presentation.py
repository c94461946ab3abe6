"""A facility's position, schedule and an entry's effect, laid out for its pages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from core import display
from core.charts import Curve, Mark, line_chart
from core.money import ZERO
from lending.models import EventStatus, Facility, FacilityEvent, labels
from lending.rules.credit import limit_on
from lending.rules.events import (
    types_that,
)
from lending.rules.extension import END_OF_TERM
from lending.rules.results import Flow, Kind, Position, Row
from lending.rules.terms import EURO, Terms
from lending.selectors import Outlook
from lending.selectors.booked_twice import doubles_on
from lending.selectors.entered_money import repeat_cautions
from lending.selectors.previews import Effect, Side
from lending.selectors.settling import owed
from lending.wording import facts

_LENT = {Flow.OPENING: 1, Flow.PAYOUT: 1, Flow.REPAYMENT: -1}


def amounts(by_currency: dict[str, Decimal], currency: str) -> str:
    shown = by_currency or {currency: ZERO}
    return " + ".join(display.money(amount, code) for code, amount in shown.items())


def _total(row: Row) -> Decimal:
    return row.principal + row.interest + row.fees


def verdict(facility: Facility, outlook: Outlook) -> tuple[str, str]:
    """The sentence that the page opens with, and its tone."""
    position, currency = outlook.past.position, facility.currency
    if position.overrun:
        text = _(
            "Overrun: %(excess)s is beyond what the facility allows. In all, %(amount)s is overdue."
        )
        total = amounts(owed(position, currency, before=position.on), currency)
        return "bad", text % {"excess": display.money(position.overrun, currency), "amount": total}
    if late := owed(position, currency, before=position.on):
        since_on = min(due.on for due in position.unpaid) if position.unpaid else position.on
        text = _("In arrears: %(amount)s is overdue, the oldest part since %(on)s.")
        return "bad", text % {"amount": amounts(late, currency), "on": display.day(since_on)}
    if due := owed(position, currency):
        return "warn", _("%(amount)s is due today.") % {"amount": amounts(due, currency)}
    if position.owed_back:
        text = _("The bank owes the customer %(amount)s. Send it back, and record the refund.")
        return "warn", text % {"amount": amounts(position.owed_back, currency)}
    if position.is_finished:
        return "good", _("Finished: nothing is owed, and nothing more can be lent.")
    if position.on < facility.in_force_on:
        return "", _("Enters into force on %(on)s.") % {"on": display.day(facility.in_force_on)}
    if not position.outstanding and position.unused:
        text = _("Nothing is outstanding. %(amount)s can be used through %(on)s.")
        last_on = display.day(outlook.past.terms.last_granting_on)
        return "", text % {"amount": display.money(position.unused, currency), "on": last_on}
    if outlook.next_payment:
        on, amount = outlook.next_payment
        text = _("Nothing is overdue. The next payment is %(amount)s on %(on)s.")
        return "good", text % {"amount": display.money(amount, currency), "on": display.day(on)}
    return "good", _("Nothing is overdue.")


@dataclass(frozen=True)
class ScheduleLine:
    row: Row
    total: Decimal
    state: str  # paid, unpaid, next or empty


@dataclass(frozen=True)
class ScheduleTable:
    lines: list[ScheduleLine]
    totals: list[Decimal]  # principal, interest, fees, and the three together


def schedule_table(rows: Sequence[Row], position: Position | None = None) -> ScheduleTable:
    unpaid = {due.on for due in position.unpaid} if position else set()
    next_on = next((row.on for row in rows if position and row.on > position.on), None)

    def state(on: date) -> str:
        if position and on <= position.on:
            return "unpaid" if on in unpaid else "paid"
        return "next" if on == next_on else ""

    columns = [(row.principal, row.interest, row.fees, _total(row)) for row in rows]
    return ScheduleTable(
        [ScheduleLine(row, _total(row), state(row.on)) for row in rows],
        [sum(column, ZERO) for column in zip(*columns, strict=True)],
    )


def balance_chart(outlook: Outlook) -> str:
    """What was outstanding at each day's close, and what will be if all is paid on time."""
    position, balance, closes = outlook.past.position, ZERO, {}
    for move in outlook.past.movements:
        balance += _LENT.get(move.flow, 0) * move.amount
        if move.flow is Flow.ALLOCATION:
            balance -= sum(share.amount for share in move.shares if share.kind is Kind.PRINCIPAL)
        closes[move.on] = balance
    if not any(closes.values()):
        return ""
    today = [] if position.is_finished else [(position.on, position.outstanding)]
    coming = [(row.on, row.balance) for row in outlook.future.rows]
    lines = [
        Curve(_("Outstanding"), [*(closes | dict(today)).items()], stepped=True),
        Curve(_("If paid on time"), today + coming if coming else [], stepped=True, dashed=True),
    ]
    marks = [Mark(_("Today"), on) for on, _balance in today]
    return line_chart(_("Outstanding principal"), lines, marks=marks)


def _figures(side: Side, currency: str) -> Iterator[tuple[str, str]]:
    position, rows = side.position, side.rows
    yield _("Outstanding"), display.money(position.outstanding, currency)
    yield _("Unused"), display.money(position.unused, currency)
    yield _("Due and unpaid"), amounts(owed(position, currency), currency)
    yield _("Reserved by guarantees"), display.money(position.reserved, currency)
    yield _("Cover accounts"), display.money(position.cover, currency)
    yield _("Received in advance"), amounts(position.waiting, currency)
    yield _("Owed to the customer"), amounts(position.owed_back, currency)
    yield _("Interest rate"), facts.rate(position.rate_percent)
    yield _("Next payment"), display.money(_total(rows[0]), currency) if rows else "–"
    yield _("Next payment on"), display.day(rows[0].on) if rows else "–"
    yield _("Last payment"), display.day(rows[-1].on) if rows else "–"
    to_come = sum((row.interest + row.fees for row in rows), ZERO)
    yield _("Interest and fees to come"), display.money(to_come, currency)


def comparison(effect: Effect, currency: str) -> list[tuple[str, str, str]]:
    """Each figure before and after: the three main ones, and any other that changes."""
    pairs = zip(_figures(effect.before, currency), _figures(effect.after, currency), strict=True)
    return [
        (label, before, after)
        for index, ((label, before), (_label, after)) in enumerate(pairs)
        if index < 3 or before != after
    ]


def _of_an_extension(entry: FacilityEvent, effect: Effect, after: Position) -> Iterator[str]:
    if not (entry.event.new_terms.keys() & END_OF_TERM or effect.moved):
        return
    for due in effect.moved:
        text = _("%(amount)s of principal that was due on %(on)s moves back into the credit.")
        yield text % {"amount": display.money(due.amount, due.currency), "on": display.day(due.on)}
    currency = entry.facility.currency
    if unpaid := owed(after, currency):
        kinds = dict.fromkeys(due.kind for due in after.unpaid)
        kinds |= {Kind.DEFAULT_INTEREST: None} if after.default_interest else {}
        named = ", ".join(str(labels.KINDS[kind]) for kind in kinds)
        text = _("%(amount)s does not move, and stays due: %(kinds)s.")
        yield text % {"amount": amounts(unpaid, currency), "kinds": named}


def _of_a_cut(entry: FacilityEvent, was: Terms, now: Terms) -> Iterator[str]:
    if not entry.traits.is_amendment or not (was.revolves and was.reservation_fee_percent):
        return
    days = {entry.on, *(step.on for step in (*was.limit_schedule, *now.limit_schedule))}
    is_lower = any(
        limit_on(now, day) < limit_on(was, day)
        for day in days
        if entry.on <= day <= was.last_granting_on
    )
    if is_lower or max(entry.on, now.last_granting_on) < was.last_granting_on:
        yield _(
            "An amendment charges no reservation fee on the limit that it takes away. If the "
            "customer is giving that up, enter a refusal instead (clause 6.5)."
        )


def _of_a_repayment(entry: FacilityEvent, after: Position) -> Iterator[str]:
    currency = entry.facility.currency
    left = [
        due for due in after.unpaid if due.kind is not Kind.PRINCIPAL and due.currency == currency
    ]
    if entry.traits.repays_principal and left:
        text = _(
            "A repayment goes to principal, so %(amount)s of interest and fees stays unpaid and "
            "may bring additional interest (clause 4.14). To cover that first, enter a payment "
            "instead."
        )
        yield text % {"amount": display.money(sum((due.amount for due in left), ZERO), currency)}


def _may_follow_the_end(entry: FacilityEvent) -> bool:
    """A facility whose first payout is entered after the last granting day only looks finished."""
    lending = types_that(lambda kind: kind.is_grant or kind.opens_the_book)
    if entry.type in lending:
        booked = entry.facility.events.filter(status=EventStatus.BOOKED, type__in=lending)
        return not booked.exists()
    return entry.traits.may_follow_the_end


def _of_money_left(entry: FacilityEvent, before: Position, after: Position) -> Iterator[str]:
    for currency, advance in after.advance.items():
        if (left := advance - before.advance.get(currency, 0)) <= 0:
            continue
        amount = display.money(left, currency)
        is_owed_back = after.owed_back.get(currency, ZERO) > before.owed_back.get(currency, ZERO)
        if entry.traits.pays_dues:
            if currency not in (entry.facility.currency, EURO):
                text = _("Check the currency: %(amount)s is left over, and is not converted.")
            elif currency in after.waiting:
                text = _(
                    "Check the amount: %(amount)s is left over. It waits for the next dues and "
                    "repays nothing early."
                )
            else:
                text = _("Check the amount: %(amount)s is left over.")
            yield text % {"amount": amount}
        if is_owed_back:
            text = _("The bank will owe the customer %(amount)s.")
            yield text % {"amount": display.money(after.owed_back[currency], currency)}


def cautions(entry: FacilityEvent, effect: Effect) -> Iterator[str]:
    """What the rules allow, but is more often a slip of the hand or has to be followed up."""
    before, after = effect.before.position, effect.after.position
    if after.overrun > before.overrun:
        text = _("The facility will be overrun by %(amount)s, which is overdue at once.")
        yield text % {"amount": display.money(after.overrun, entry.facility.currency)}
    if entry.reverses_id:
        return
    if entry.on < (signed_on := entry.facility.agreement.signed_on):
        text = _("Check the date: the agreement was signed only on %(on)s.")
        yield text % {"on": display.day(signed_on)}
    if before.is_finished and not _may_follow_the_end(entry):
        yield _("Check the facility: this one is already finished.")
    yield from repeat_cautions(entry)
    if entry.traits.pays_back and doubles_on(entry.facility).exists():
        yield _("Check that the bank holds this money: a payment here may be booked twice.")
    if effect.that_day:
        was, now = effect.that_day
        yield from _of_an_extension(entry, effect, now.position)
        yield from _of_a_cut(entry, was.terms, now.terms)
        yield from _of_a_repayment(entry, now.position)
    yield from _of_money_left(entry, before, after)
