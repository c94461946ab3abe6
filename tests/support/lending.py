"""Facilities for tests. Days and amounts may be given as text."""

from datetime import date
from decimal import Decimal
from itertools import count

from contracts.models import Party
from core.calendars import TARGET
from core.jobs.execution import run_now
from core.models import Role, User
from lending import services
from lending.jobs import CLOSE_DAY
from lending.ledger.market import bank_rate_code
from lending.models import Origin
from lending.rules.codec import load_event, load_terms
from series.selectors import find_series
from series.services import create_series
from tests.support.figures import put
from tests.support.people import make_user

IBAN = "LT121000011101001000"

_YEAR = {
    "amount": "12000",
    "in_force_on": "2024-01-15",
    "last_granting_on": "2025-01-15",
    "maturity_on": "2025-01-15",
    "interest": {"fixed_percent": "6"},
}
TERMS = {
    "business-credit": _YEAR
    | {"method": "linear", "first_payment_on": "2024-02-15", "last_granting_on": "2024-06-30"},
    "credit-limit": _YEAR,
    "overdraft": _YEAR,
}

_numbers = count(1)


def day(value):
    return date.fromisoformat(value) if isinstance(value, str) else value


def terms(product="business-credit", **changes):
    """12,000 EUR at 6% for the year from 15 January 2024; a business credit is linear."""
    return load_terms({"product": product} | TERMS[product] | changes)


def event(type, on, amount=None, **fields):
    return load_event({"type": type, "on": on, **({"amount": amount} if amount else {}), **fields})


def make_agreement(by, customer=None, number=None):
    customer = customer or Party.objects.create(
        organisation=by.organisation, name=f"Made-up customer {next(_numbers)}"
    )
    return services.create_agreement(
        customer=customer, number=number or f"K-{next(_numbers)}", signed_on=date(2024, 1, 2), by=by
    )


def make_facility(by, product="business-credit", *, agreement=None, customer=None, **changes):
    """`changes` are terms, or `number`, `account`, `payment_reference` and `brought_in`."""
    names = ("number", "account", "payment_reference", "brought_in")
    details = {name: changes.pop(name) for name in names if name in changes}
    return services.open_facility(
        agreement=agreement or make_agreement(by, customer),
        terms=terms(product, **changes),
        by=by,
        **details,
    )


def _colleague(facility, role):
    name = f"lending-{role}-{facility.organisation_id}"
    return User.objects.filter(username=name).first() or make_user(
        role, facility.organisation, name
    )


def enter(facility, type, on, amount=None, *, by=None, **fields):
    """An event that awaits approval."""
    by = by or _colleague(facility, Role.OFFICER)
    return services.enter_event(facility=facility, event=event(type, on, amount, **fields), by=by)


def approve(entry):
    approved = services.approve_event(entry=entry, by=_colleague(entry.facility, Role.APPROVER))
    entry.facility.refresh_from_db()
    return approved


def record(facility, type, on, amount=None, **fields):
    """Enter an event and have it approved. `facility` is refreshed."""
    entry = approve(enter(facility, type, on, amount, **fields))
    facility.refresh_from_db()
    return entry


def reverse(entry):
    by = _colleague(entry.facility, Role.OFFICER)
    return approve(services.enter_reversal(entry=entry, reason="Entered in error", by=by))


def book(facility, type, on, amount=None, *, key=None, **fields):
    """As from a bank statement."""
    booked = services.book_event(
        facility=facility,
        event=event(type, on, amount, **fields),
        key=key or f"test:{next(_numbers)}",
        by=_colleague(facility, Role.OFFICER),
        origin=Origin.STATEMENT,
    )
    facility.refresh_from_db()
    return booked


def close_day(on, *facilities):
    """Run close of day, which must have no error, and refresh these facilities."""
    run = run_now(CLOSE_DAY, on=day(on))
    assert not run.errors, [str(failure) for failure in run.failures.all()]
    for facility in facilities:
        facility.refresh_from_db()
    return run


def dues(facility, **filters):
    """What is posted, corrections counted in, as {("2024-02-15", "interest"): Decimal}."""
    totals = {}
    for due in facility.dues.filter(**filters):
        key = due.on.isoformat(), due.kind
        totals[key] = totals.get(key, Decimal(0)) + due.amount
    return {key: amount for key, amount in totals.items() if amount}


def every_day(first, last, value):
    """For `put`: one value on each TARGET day."""
    return dict.fromkeys(TARGET.working_days(day(first), day(last)), value)


def put_bank_rates(by, currency, values):
    """The organisation's own selling rates, in euros per unit."""
    code = bank_rate_code(currency)
    series = find_series(code, by.organisation) or create_series(
        by=by, code=code, name=code, kind="exchange-rate", frequency="daily", currency=currency
    )
    put(series, values)
    return series
