"""No amount is stored that its column cannot hold: 9,999,999,999,999.99."""

from datetime import date
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from core.alerts.models import Alert
from core.codec import dump
from core.imports.running import run_import
from core.tables import TableError
from lending.ledger import findings
from lending.ledger.check import ledger_faults
from lending.models import Facility
from tests.lending.admin.pages import visit
from tests.support.lending import (
    TERMS,
    close_day,
    dues,
    enter,
    make_agreement,
    make_facility,
    record,
    reverse,
    terms,
)
from tests.support.lending_api import Api

HUGE = {"amount": "999999999999", "interest": {"fixed_percent": "500"}}
TOO_MUCH = "could grow past 9,999,999,999,999.99"


def test_the_loan_book_refuses_the_row(officer):
    book = (
        "Facility number,Customer,Product,Credit,In force from,Maturity,Interest rate,"
        "Balance on,Balance\nK-1,A customer,Credit limit,999999999999,2020-01-15,2021-01-15,500,"
        "2020-06-30,999999999999"
    )
    with pytest.raises(TableError, match=TOO_MUCH):
        run_import("loan-book", book.encode(), by=officer)
    assert not Facility.objects.exists()


def test_the_api_and_the_form_refuse_the_terms(officer):
    body = {"product": "credit-limit"} | TERMS["credit-limit"] | HUGE
    agreement = make_agreement(officer).pk
    refused = Api(officer).call("post", "facilities/", 400, agreement=agreement, terms=body)
    assert TOO_MUCH in str(refused)
    page = visit(officer, "facility_terms", make_facility(officer).pk)
    assert TOO_MUCH in page.press("Preview", amount="999999999999", fixed_percent="500").error(
        "amount"
    )


def test_a_large_credit_is_kept_but_no_event_may_make_it_too_large(officer):
    limit = make_facility(officer, "credit-limit", amount="999999999999")
    with pytest.raises(ValidationError, match=TOO_MUCH):
        enter(limit, "amendment", "2024-02-01", interest={"fixed_percent": "500"})
    with pytest.raises(ValidationError, match=TOO_MUCH):
        enter(limit, "opening_balance", "2024-02-01", "999999999999", rate_percent="500")


def test_the_charge_that_overflows_the_arrears_is_refused(officer):
    loan = make_facility(officer)
    for _ in range(10):
        record(loan, "charge", "2024-01-20", "999999999999", kind="costs")
    with pytest.raises(ValidationError, match="larger than Ratebook can keep"):
        record(loan, "charge", "2024-01-20", "999999999999", kind="costs")


@pytest.fixture
def stored(officer):
    """Terms that the first release took. The interest is 13.9 thousand million a day."""
    limit = make_facility(officer, "credit-limit")
    huge = terms("credit-limit", **HUGE, maturity_on="2026-01-15")
    Facility.objects.filter(pk=limit.pk).update(signed_terms=dump(huge))
    limit.refresh_from_db()
    record(limit, "drawdown", "2024-01-15", "999999999999")
    return limit


def assert_all_opens(officer, facility):
    assert facility.number in visit(officer, "facility_changelist").text()
    for name in ("posteddue_changelist", "journalentry_changelist"):
        visit(officer, name)
    visit(officer, facility)
    Api(officer).call("get", "facilities/", 200)
    call_command("check_ledger")


def test_close_of_day_holds_that_facility_alone(officer, stored, time_machine):
    time_machine.move_to("2026-06-01 12:00Z")
    other = make_facility(officer)
    close_day("2026-06-01", stored, other)
    # 717 days' interest through December 2025 still fits. The principal at maturity does not.
    assert (stored.status, stored.posted_on) == ("held", date(2026, 1, 14))
    assert other.status != "held"
    assert "larger than Ratebook" in Alert.objects.get(kind=findings.TOO_LARGE).text
    assert_all_opens(officer, stored)


@pytest.mark.sqlite
def test_a_database_with_such_rows_opens_again_and_can_be_mended(officer, stored, time_machine):
    time_machine.move_to("2024-03-01 12:00Z")
    close_day("2024-01-31")
    with connection.cursor() as cursor:
        cursor.execute("UPDATE lending_facility SET unpaid = 25000000000000")
        cursor.execute("UPDATE lending_posteddue SET amount = 25000000000000")
    with pytest.raises(ArithmeticError):
        Facility.objects.get()

    name = "0003_readable_amounts"
    then = MigrationLoader(connection).project_state(("lending", name)).apps
    import_module(f"lending.migrations.{name}").mend(then, SimpleNamespace(connection=connection))
    assert dues(stored) == {("2024-01-31", "interest"): 25_000_000_000_000}
    assert_all_opens(officer, stored)

    reverse(stored.events.get())
    assert (dues(stored), list(ledger_faults(Facility.objects.all()))) == ({}, [])
