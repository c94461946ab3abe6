"""What is stored means the same whatever today's defaults are."""

from datetime import date
from decimal import Decimal as D
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection

from core import codec
from lending.ledger.check import ledger_faults
from lending.models import Facility, FacilityEvent, Forecast
from lending.rules.codec import as_request, event_as_request, restore_event
from lending.rules.events import Amendment, Channel, Payment
from lending.rules.state import State
from lending.rules.terms import FixingLag, Interest, Terms
from lending.selectors import outlook
from lending.selectors.projection import Period, Projection
from tests.support.lending import close_day, make_facility, record, reverse

migration = import_module("lending.migrations.0007_store_every_field")
TODAY = date(2024, 9, 15)


@pytest.fixture
def loan(officer):
    """With a snapshot that holds amended terms and unpaid dues, and with a reversal."""
    loan = make_facility(officer)
    record(loan, "drawdown", "2024-01-15", "12000")
    record(loan, "payment", "2024-02-15", "500")
    record(loan, "amendment", "2024-03-01", interest={"fixed_percent": "3"})
    reverse(record(loan, "payment", "2024-03-15", "70"))
    close_day(TODAY.isoformat(), loan)
    assert loan.snapshot["rules"]["amended"]
    assert loan.snapshot["rules"]["unpaid"]
    return loan


def as_it_stands(loan):
    loan = Facility.objects.get(pk=loan.pk)
    events = [row.for_replay() for row in loan.events.order_by("pk")]
    state = codec.restore(State, loan.snapshot["rules"])
    return loan.terms, events, state, outlook(loan, TODAY).schedule


def migrate():
    migration.store_every_field(apps, SimpleNamespace(connection=connection))


def test_a_changed_default_leaves_a_stored_loan_as_it_was(loan, monkeypatch):
    before = as_it_stands(loan)
    for kind, name, default in (
        (Terms, "months_between_payments", 3),
        (Terms, "administration_fee", D(150)),
        (Interest, "fixing_lag", FixingLag.BUSINESS),
        (Amendment, "fee", D(90)),
        (Payment, "channel", Channel.SUBSTITUTE_ACCOUNT),
        (State, "own_funds", D(7)),
    ):
        assert name in kind.__init__.__kwdefaults__
        monkeypatch.setitem(kind.__init__.__kwdefaults__, name, default)
    assert Amendment(on=TODAY).fee == 90

    assert as_it_stands(loan) == before
    assert not list(ledger_faults(Facility.objects.all()))


def test_a_record_that_lacks_a_field_is_not_filled_in(loan):
    del loan.signed_terms["months_between_payments"]
    with pytest.raises(codec.IncompleteRecord, match="Terms lacks months_between_payments"):
        _ = loan.terms
    with pytest.raises(codec.IncompleteRecord, match="Payment lacks currency, channel"):
        restore_event({"type": "payment", "on": "2024-01-01", "amount": "1"})


def test_the_migration_writes_out_what_was_left_implied(loan, monkeypatch):
    before = terms, _events, state, _schedule = as_it_stands(loan)
    snapshot = loan.snapshot | {"rules": as_request(state)}
    Facility.objects.update(signed_terms=as_request(terms), snapshot=snapshot)
    for row in loan.events.filter(reverses=None):
        short = event_as_request(row.event.as_entered())
        FacilityEvent._base_manager.filter(pk=row.pk).update(data=short)
    with pytest.raises(codec.IncompleteRecord):
        as_it_stands(loan)

    monkeypatch.setattr(migration, "BATCH", 2)
    migrate()
    assert as_it_stands(loan) == before
    assert loan.events.get(type="reversal").data == {}


def test_the_migration_reaches_companions_and_kept_forecasts(loan):
    paid = {"type": "payment", "on": "2024-01-15", "amount": "5"}
    FacilityEvent._base_manager.filter(type="drawdown").update(together=[paid])
    month = {"currency": "EUR", "period": "2024-10", "interest": "3.10"}
    kept = {"on": "2024-09-15", "shift_percent": "1", "facilities": 1, "months": [month]}
    Forecast.objects.create(organisation=loan.organisation, shift_percent=1, result=kept)
    waiting = Forecast.objects.create(organisation=loan.organisation, shift_percent=2)

    migrate()
    assert loan.events.get(type="drawdown").together == [
        paid | {"currency": None, "channel": "account"}
    ]
    assert codec.restore(Projection, Forecast.objects.get(shift_percent=1).result) == Projection(
        TODAY, D(1), 1, 0, [Period("EUR", "2024-10", D(0), D("3.10"), D(0), D(0))]
    )
    assert Forecast.objects.get(pk=waiting.pk, result__isnull=True)


SUCCEEDED = {"series": "eonia", "successor": {"on": "2024-06-01", "series": "estr"}}
SHORTEST = {
    **{name: {"amount": "1"} for name in ("opening_balance", "payment", "repayment", "refund")},
    **{name: {"amount": "1"} for name in ("account_movement", "drawdown", "prepayment", "refusal")},
    **{name: {"amount": "1", "kind": "costs"} for name in ("charge", "waiver")},
    **{name: {"reference": "G"} for name in ("guarantee_amendment", "extra_reserve")},
    **{name: {"reference": "G", "amount": "1"} for name in ("cover_deposit", "claim")},
    "amendment": {"interest": SUCCEEDED},
    "guarantee": {"amount": "1", "ends_on": "2024-06-01"},
    "late_payout": {"amount": "1", "ordered_on": "2024-01-01", "granted_on": "2024-01-20"},
    "transfer": {"amount": "1", "to_facility": "K-1/2"},
    "termination": {},
    "closure": {},
}


@pytest.mark.parametrize("name", migration.EVENTS)
def test_every_event_that_was_stored_short_still_opens(name):
    short = {"type": name, "on": "2024-02-01", **SHORTEST[name]}
    assert event_as_request(restore_event(migration.whole_event(short))) == short


def test_what_a_program_saves_in_the_short_form_is_stored_whole(loan):
    payment = Payment(on=TODAY, amount=D(5))
    short = event_as_request(payment)
    row = loan.events.filter(type="payment").first()
    row.pk, row._state.adding, row.data, row.together = None, True, short, [short]
    row.save()
    terms = loan.terms
    loan.pk, loan._state.adding, loan.signed_terms = None, True, as_request(terms)
    loan.number = loan.payment_reference = "COPY"
    loan.save()

    assert "channel" not in short
    assert FacilityEvent.objects.get(pk=row.pk).event.as_entered() == payment
    assert FacilityEvent.objects.get(pk=row.pk).companions[0].as_entered() == payment
    assert Facility.objects.get(number="COPY").terms == terms
