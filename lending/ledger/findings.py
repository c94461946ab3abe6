"""What posting finds that staff should hear of."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from core.alerts.raising import Finding
from core.steps import as_json
from lending.models import Facility
from lending.rules.events import EventForbidden
from lending.rules.results import OVERRUN as BEYOND_LIMIT
from lending.rules.results import Doubt, Kind, Position

ARREARS = "lending.arrears"
MISSING_FIGURE = "lending.missing_figure"
FORBIDDEN_EVENT = "lending.forbidden_event"
CURRENCY_RISEN = "lending.currency_risen"
COVER_CALLED = "lending.cover_called"
OVERRUN = "lending.overrun"
OWED_BACK = "lending.owed_back"
TOO_LARGE = "lending.too_large"

KINDS = (
    *(ARREARS, MISSING_FIGURE, FORBIDDEN_EVENT, CURRENCY_RISEN, COVER_CALLED),
    *(OVERRUN, OWED_BACK, TOO_LARGE),
)

# Arrears raise a new alert when they are over this many days old.
ARREARS_AGES = (0, 30, 60, 90)


def _finding(facility: Facility, kind: str, **fields: Any) -> Finding:
    return Finding(
        kind=kind,
        organisation_id=facility.organisation_id,
        subject_id=facility.pk,
        subject_name=f"{facility.number} · {facility.customer.name}",
        link=facility.get_absolute_url(),
        **fields,
    )


def next_ageing_on(position: Position) -> date | None:
    since = min((due.on for due in position.unpaid), default=None)
    days = [since + timedelta(days=age + 1) for age in ARREARS_AGES] if since else []
    return next((day for day in days if day > position.on), None)


def of_arrears(facility: Facility) -> Iterator[Finding]:
    days = facility.days_overdue(facility.posted_on or date.min)
    if ages := [age for age in ARREARS_AGES if days > age]:
        yield _finding(
            facility,
            ARREARS,
            cause=f"{facility.unpaid_since_on}:{ages[-1]}",
            code=f"{ARREARS}.aged" if ages[-1] else "",
            values={"since_on": facility.unpaid_since_on, "days": ages[-1]},
            amount=facility.unpaid or None,
            currency=facility.currency,
        )


def of_doubt(facility: Facility, doubt: Doubt) -> Finding:
    values = {"series": doubt.series, "figure_on": doubt.figure_on, "on": doubt.on}
    cause = f"{doubt.series}:{doubt.figure_on}"
    return _finding(facility, MISSING_FIGURE, cause=cause, values=values, due_on=doubt.on)


def of_refusal(facility: Facility, refusal: EventForbidden) -> Finding:
    event = refusal.event
    values = {"on": event.on, "why": as_json(refusal.step)}
    return _finding(facility, FORBIDDEN_EVENT, cause=event.id, values=values, due_on=event.on)


def of_obligations(facility: Facility, position: Position) -> Iterator[Finding]:
    for obligation in position.obligations:
        if obligation.has_risen:
            values = {"reference": obligation.reference, "currency": obligation.currency}
            yield _finding(facility, CURRENCY_RISEN, cause=obligation.reference, values=values)
    for due in position.unpaid:
        if due.kind is Kind.COVER:
            yield _finding(
                facility,
                COVER_CALLED,
                cause=due.key,
                values={"on": due.on},
                due_on=due.on,
                amount=due.amount,
                currency=due.currency,
            )


def too_large(facility: Facility, on: date) -> Finding:
    return _finding(facility, TOO_LARGE, values={"on": on}, due_on=on)


def of_position(facility: Facility, position: Position) -> Iterator[Finding]:
    yield from of_obligations(facility, position)
    if amount := position.overrun:
        on = min(due.on for due in position.unpaid if due.source == BEYOND_LIMIT)
        money = {"amount": amount, "currency": facility.currency}
        yield _finding(facility, OVERRUN, cause=str(on), values={"on": on}, due_on=on, **money)
    for currency, amount in position.owed_back.items():
        yield _finding(facility, OWED_BACK, cause=currency, amount=amount, currency=currency)
