import csv
import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from contracts.models import Party
from lending.models import Agreement, Facility, FacilityEvent, JournalEntry, PostedDue, PostedFixing
from tests.lending.admin.pages import signed_in, visit
from tests.support.figures import put
from tests.support.lending import close_day, enter, make_facility, record

ANNUITY = {
    "customer": "UAB <b>New</b>",
    "number": "A-1",
    "amount": "10000",
    "in_force_on": "2024-01-15",
    "last_granting_on": "2024-02-01",
    "maturity_on": "2025-01-15",
    "fixed_percent": "12",
    "first_payment_on": "2024-02-15",
}


@pytest.fixture(autouse=True)
def _on_20_march(db, time_machine):
    time_machine.move_to("2024-03-20 10:00Z")


@pytest.fixture
def loan(officer):
    facility = make_facility(officer)
    record(facility, "drawdown", "2024-01-15", "12000")
    return facility


def test_an_agreement_shows_its_schedule_before_it_is_saved(officer):
    page = visit(officer, "agreement_add").press("Preview", **ANNUITY)
    # 10,000 × 0.01 / (1 − 1.01^−12)
    assert "15 Feb 2024 788.49 100.00 0.00 888.49 9,211.51" in page.text()
    assert not Party.objects.exists()
    saved = page.press("Save")
    assert saved.text("//main//h1") == "A-1/1 · UAB <b>New</b>"
    assert page.press("Save").path == saved.path
    again = visit(officer, "agreement_add").press("Preview", **ANNUITY)
    assert "already an agreement" in again.error("number")
    assert Facility.objects.count() == Party.objects.count() == 1


def test_fields_of_other_products_are_ignored(officer):
    typed = ANNUITY | {"product": "overdraft", "payment_day": "x", "prepayment_fee_percent": "2"}
    visit(officer, "agreement_add").press("Preview", **typed).press("Save")
    terms = Facility.objects.get().terms
    assert (terms.method, terms.prepayment_fee_percent) == (None, 0)


@pytest.mark.parametrize(
    ("typed", "field", "said"),
    [
        ({"maturity_on": "9999-01-01"}, "maturity_on", "between"),
        ({"maturity_on": "2090-01-01"}, "maturity_on", "too long"),
        ({"fixed_percent": "501"}, "fixed_percent", "between"),
        ({"changes": "2024-05-01 900"}, "changes", "between"),
        ({"method": "flexible", "repayments": "2024-05-01 9000"}, "repayments", "clause 1.11"),
        ({"method": "flexible", "repayments": "2024-05-01 1\n\nMay"}, "repayments", "Line 3"),
        (
            {"rate_kind": "variable", "series": "estr", "margin_percent": "1"},
            "period_months",
            "1.19",
        ),
        ({"account": "LT121000011101001001"}, "account", "IBAN"),
    ],
)
def test_bad_terms_are_refused_beside_their_field(officer, typed, field, said):
    assert said in visit(officer, "agreement_add").press("Preview", **ANNUITY | typed).error(field)


def test_correcting_unchanged_terms_keeps_every_one(officer):
    successor = {"on": "2024-06-01", "series": "estr", "spread_percent": "0.1"}
    interest = {"series": "euribor-3m", "margin_percent": "1.5", "period_days": 90}
    limit = make_facility(
        officer,
        "overdraft",
        interest=interest | {"successor": successor, "fixing_lag": "business"},
        limit_schedule=[{"on": "2024-06-01", "amount": "1234.50"}],
        allocation=["principal", "fees", "interest", "penalties"],
        overdraft_period_days=30,
    )
    before = limit.terms
    assert (
        "Saved" in visit(officer, "facility_terms", limit.pk).press("Preview").press("Save").text()
    )
    assert Facility.objects.get().terms == before


def test_an_agreement_takes_another_facility_and_new_details(loan, officer):
    page = visit(officer, "agreement_facility", loan.agreement_id)
    page.press("Preview", **ANNUITY | {"product": "credit-limit"}).press("Save")
    page = visit(officer, "agreement_edit", loan.agreement_id).press("Save", number="B-2")
    assert f"{loan.number[:-1]}2 Credit limit" in page.text()
    page = visit(officer, "facility_details", loan.pk).press("Save", payment_reference="ab 12")
    assert "Payment reference AB12" in page.text()
    assert Agreement.objects.get().number == "B-2"


def test_the_facility_page_opens_with_where_it_stands(loan, viewer):
    record(loan, "payment", "2024-02-15", "1062")
    page = visit(viewer, loan)
    assert "In arrears: 1,053.17 EUR is overdue, the oldest part since 15 Mar 2024" in page.text()
    # With the arrears paid tomorrow: 6 days on 11,000 and 25 on 10,000
    assert page.text("//dl[@class='tiles']") == (
        "Outstanding 11,000.00 EUR Unused 0.00 EUR Overdue 1,053.17 EUR Interest rate 6.00% "
        "Next payment 1,052.67 EUR 15 Apr 2024"
    )
    assert "Total 12,000.00" in visit(viewer, "facility_schedule", loan.pk).text()
    assert "clause 4." in visit(viewer, "facility_working", loan.pk, on="2024-02-15").text()
    assert visit(viewer, "facility_working", loan.pk, on="0001-01-01").error("on")


def test_a_held_facility_says_why_and_is_posted_once_the_figure_is_there(officer):
    interest = {"series": "euribor-3m", "margin_percent": "2", "period_months": 3}
    loan = make_facility(officer, interest=interest)
    record(loan, "drawdown", "2024-01-15", "12000")
    page = visit(officer, loan)
    assert "The figure of euribor-3m for 12 Jan 2024 is not stored" in page.text()
    assert "1 facility cannot be posted" in visit(officer, "/admin/lending/").text()
    put("euribor-3m", {"2024-01-12": "4"})
    assert "Posting is held" not in page.press("Post them now").text()
    assert loan.dues.count() == 4


def test_the_first_page_and_the_home_page_say_what_needs_attention(loan, viewer, outsider):
    enter(loan, "payment", "2024-03-20", "5")
    close_day("2024-03-19")
    for address in ("/", "/admin/lending/"):
        assert "1 entry awaits approval 1 facility is in arrears" in visit(viewer, address).text()
    assert "No credits yet" in visit(outsider, "/admin/lending/").text()


def test_a_list_is_exported_as_it_is_filtered(loan, officer):
    make_facility(officer, number="=1+1")
    close_day("2024-03-19")

    def exported(**query):
        response = signed_in(officer).get(reverse("admin:lending_facility_csv"), query)
        return list(csv.DictReader(io.StringIO(response.getvalue().decode("utf-8-sig"))))

    (late,) = exported(late=31)
    assert (late["Product"], late["Due and unpaid"]) == ("Business credit", "2120.00")
    assert exported(late=91) == []
    assert not exported(q="1+1")[0]["Facility number"].startswith("=")


@pytest.mark.parametrize(
    "model", [Agreement, Facility, FacilityEvent, PostedDue, PostedFixing, JournalEntry]
)
def test_a_list_takes_no_more_queries_for_more_rows_and_changes_none(loan, administrator, model):
    client, name = signed_in(administrator), f"admin:lending_{model._meta.model_name}"

    def queries():
        close_day("2024-03-19")
        with CaptureQueriesContext(connection) as captured:
            assert client.get(reverse(f"{name}_changelist")).status_code == 200
        return len(captured)

    few = queries()
    record(make_facility(administrator), "drawdown", "2024-01-15", "12000")
    assert queries() == few
    assert client.get(reverse(f"{name}_xlsx")).getvalue().startswith(b"PK")
    row = model.objects.first()
    for page in ("change", "delete"):
        response = client.post(reverse(f"{name}_{page}", args=[row.pk]), {"post": "yes"})
        assert response.status_code in (403, 405)


def test_the_journal_is_downloaded_for_the_days_booked(loan, viewer):
    def lines(day):
        query = {"since": day, "until": day}
        response = signed_in(viewer).get(reverse("admin:lending_journal_export"), query)
        return response.getvalue().decode().splitlines()

    assert (len(lines("2024-03-20")), len(lines("2024-01-15"))) == (3, 1)
