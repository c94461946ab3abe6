"""12,000 at 6% over 360 is 2.00 a day. The credit is linear: 1,000 on the 15th of each month."""

import io
from datetime import date

import openpyxl
import pytest
from django.urls import reverse

from contracts.models import Party
from lending.documents.catalogue import DOCUMENTS
from tests.lending.admin.pages import signed_in, visit
from tests.support.documents import body, pdf_text
from tests.support.figures import put
from tests.support.lending import book, every_day, make_facility, record

EURIBOR = {"series": "euribor-3m", "margin_percent": "2", "period_months": 3}


@pytest.fixture(autouse=True)
def _today(time_machine):
    time_machine.move_to("2024-02-25 10:00 +0000")


@pytest.fixture
def lend(officer):
    def make(**terms):
        facility = make_facility(officer, default_interest_daily_percent="0.05", **terms)
        record(facility, "drawdown", "2024-01-15", "12000")
        return facility

    return make


@pytest.fixture
def loan(lend):
    facility = lend(prepayment_fee_percent="1")
    book(facility, "payment", "2024-02-15", "1062")
    return facility


def ask(user, facility, name, **query):
    address = reverse("admin:lending_facility_document", args=[facility.pk])
    return signed_in(user).get(address, {"document": name, **query})


@pytest.fixture
def read(viewer):
    def text(facility, name, **query):
        reply = ask(viewer, facility, name, **query)
        assert reply["Content-Type"] == "application/pdf"
        return pdf_text(body(reply))

    return text


def test_the_schedule_has_coming_and_past_payments(read, loan):
    coming, past = read(loan, "schedule").split("Fallen due so far")
    assert "Principal outstanding 11,000.00 EUR" in coming
    assert "1,000.00 53.17 0.00 1,053.17 10,000.00" in coming  # 29 days on 11,000
    assert "1,000.00 62.00 0.00 1,062.00 11,000.00" in past
    assert "estimate" not in coming


def test_the_workbook_holds_days_and_numbers(viewer, loan):
    book = openpyxl.load_workbook(io.BytesIO(body(ask(viewer, loan, "schedule-workbook"))))
    _header, first, *rest, total = book["Payment schedule"].values
    assert (first[0].date(), *first[1:7]) == (date(2024, 2, 15), 1000, 62, 0, 1062, 11000, "EUR")
    assert (len(rest), total[:2]) == (11, ("Total", 12000))
    assert list(book["Interest rate"].values)[1][1] == 6


def test_a_customers_name_stays_text(viewer, read, lend):
    name = '=1+1 #panic("x") *Ąžuolas*'
    facility = lend(customer=Party.objects.create(organisation=viewer.organisation, name=name))
    assert name in read(facility, "statement")
    book = openpyxl.load_workbook(io.BytesIO(body(ask(viewer, facility, "schedule-workbook"))))
    assert (book["Facility"]["B2"].value, book["Facility"]["B2"].data_type) == (name, "s")


def test_a_payment_notice_gives_the_next_payment_less_any_advance(read, loan):
    book(loan, "payment", "2024-02-20", "53.17")
    text = read(loan, "payment-notice")
    assert "Your next payment is 1,000.00 EUR" in text
    assert loan.payment_reference in text
    assert "Please pay" not in text


def test_a_payment_notice_asks_for_arrears_with_default_interest(read, lend):
    # Ten days at 0.05% on 1,062 are 5.31.
    assert "Please pay 1,067.31 EUR now" in read(lend(), "payment-notice")


def test_a_notices_working_counts_each_day_once(read, loan):
    # 15 to 24 February are ten days on 11,000.
    text = read(loan, "payment-notice")
    assert "Brought forward at the close of 24 Feb 2024: 18.33." in text
    assert "Interest from 25 Feb 2024 through 14 Mar 2024" in text


@pytest.mark.parametrize("name", ["payment-notice", "payoff-quote"])
def test_the_kinds_of_due_are_not_headed_as_a_deadline(read, loan, name):
    assert "Rūšis" in read(loan, name, language="lt")


def test_a_rate_change_notice_gives_both_rates(read, lend, time_machine):
    put("euribor-3m", every_day("2024-01-02", "2024-02-23", "3"))
    time_machine.move_to("2024-04-16 10:00 +0000")
    put("euribor-3m", every_day("2024-02-26", "2024-04-15", "4"))
    facility = lend(interest=EURIBOR)
    book(facility, "payment", "2024-02-15", "3200")
    text = read(facility, "rate-change-notice")
    assert "Rate before 5.00% New rate 6.00%" in text
    assert "1,000.00 45.00 0.00 1,045.00 8,000.00" in text  # 30 days on 9,000


def test_payments_on_a_rate_not_yet_published_are_marked(read, lend):
    put("euribor-3m", every_day("2024-01-02", "2024-02-23", "3"))
    text = read(lend(interest=EURIBOR), "schedule")
    # The second rate period starts on 15 April, so May's is the first of nine such payments.
    assert text.count("* 1,000.00") == 9
    assert "* An estimate" in text


def test_no_document_is_made_on_a_missing_figure(viewer, lend, time_machine):
    put("euribor-3m", every_day("2024-01-02", "2024-02-23", "3"))
    facility = lend(interest=EURIBOR)
    time_machine.move_to("2024-05-20 10:00 +0000")
    put("euribor-3m", {"2024-05-17": "4"})
    for name in DOCUMENTS:
        page = visit(viewer, "facility_document", facility.pk, document=name)
        assert "for euribor-3m, which is not stored" in page.text()


def test_a_statement_brings_forward_what_came_before_it(read, loan):
    text = read(loan, "statement", since="2024-02-01", until="2024-02-20")
    assert "Brought forward 12,000.00 0.00" in text
    assert "1,062.00 12,000.00 1,062.00" in text  # received, and not yet set against the dues
    assert "Closing balance 11,000.00 0.00" in text


def test_a_payoff_quote_adds_interest_and_the_fee(read, loan):
    # 11,000, its 1%, and 18 days' interest of 33.00.
    assert "takes 11,143.00 EUR" in read(loan, "payoff-quote", on="2024-03-04")


def test_a_payoff_quote_does_not_waive_the_notice(read, loan):
    text = read(loan, "payoff-quote")
    assert "needs 10 days' notice" in text
    assert "has waived" not in text


@pytest.mark.parametrize(
    ("name", "query", "message"),
    [
        ("statement", {"until": "2024-02-26"}, "ends today at the latest"),
        ("statement", {"since": "2024-02-02", "until": "2024-02-01"}, "must not be after the last"),
        ("rate-change-notice", {"language": "lt"}, "The rate has not changed"),
        ("payoff-quote", {"on": "2030-01-01"}, "Nothing would be owed"),
    ],
)
def test_a_refusal_is_shown_in_the_readers_language(viewer, loan, name, query, message):
    assert message in visit(viewer, "facility_document", loan.pk, document=name, **query).text()


@pytest.mark.parametrize("on", ["0001-01-01", "1990-01-01", "2199-12-31", "9999-12-31", "soon"])
def test_a_far_day_gives_a_document_or_a_message(viewer, loan, on):
    for name, kind in DOCUMENTS.items():
        for field in kind.days:
            assert ask(viewer, loan, name, **{field: on}).status_code == 200


def test_the_customers_language_sets_the_number_format(read, loan):
    assert "1 053,17" in read(loan, "schedule", language="lt")


def test_a_limits_notice_has_the_months_interest_and_reservation_fee(read, lend):
    limit = lend(product="credit-limit", amount="24000", reservation_fee_percent="3")
    book(limit, "payment", "2024-01-31", "51")
    # February has 29 days, at 2.00 on the used half and 1.00 on the unused.
    assert "Your next payment is 87.00 EUR" in read(limit, "payment-notice")


def test_another_organisation_gets_no_document(outsider, loan):
    assert ask(outsider, loan, "schedule").status_code == 404
