"""12,000 at 6% over 360 is 2.00 a day. A credit is linear: 1,000 on the 15th of each month."""

from datetime import date, timedelta
from decimal import Decimal as D

import pytest
from django.urls import reverse

from core.jobs.execution import run_now, run_pending
from core.jobs.models import Task
from lending.selectors import outlook, positions
from lending.selectors.projection import project
from lending.services import forecasts
from tests.lending.admin.pages import signed_in, visit
from tests.support.api import api_client
from tests.support.documents import body
from tests.support.figures import put
from tests.support.lending import book, close_day, every_day, make_facility, record

TODAY = date(2024, 2, 25)
EURIBOR = {"series": "euribor-3m", "margin_percent": "2", "period_months": 3}
REPORTS = ["portfolio", "arrears", "cash_flow", "benchmark_shift"]


@pytest.fixture(autouse=True)
def _today(time_machine):
    time_machine.move_to(f"{TODAY} 10:00 +0000")


@pytest.fixture
def lend(officer):
    def make(drawn="12000", paid=None, **terms):
        facility = make_facility(officer, **terms)
        record(facility, "drawdown", "2024-01-15", drawn)
        if paid:
            book(facility, "payment", "2024-02-15", paid)
        close_day(TODAY, facility)
        return facility

    return make


@pytest.fixture
def variable(lend):
    put("euribor-3m", every_day("2024-01-02", "2024-02-23", "4"))
    return lend(interest=EURIBOR, paid="1062")


def months(organisation, shift="1"):
    found = project(organisation.pk, on=TODAY, shift_percent=D(shift))
    return {month.period: month for month in found.months}


def test_the_portfolio_weights_rates_and_keeps_currencies_apart(organisation, lend):
    lend()
    lend("4000", product="credit-limit", interest={"fixed_percent": "9"})
    lend("500", currency="USD")
    credit, limit, euros, _credit, dollars = positions.portfolio(organisation.pk)
    assert (credit.unpaid, limit.unused) == (1062, 8000)
    assert (euros.facilities, euros.outstanding, euros.rate_percent) == (2, 16000, D("6.75"))
    assert (dollars.currency, dollars.outstanding) == ("USD", 500)


@pytest.mark.parametrize(
    ("days", "band"),
    [(0, None), (1, 1), (30, 1), (31, 31), (60, 31), (61, 61), (90, 61), (91, 91)],
)
def test_arrears_are_banded_by_the_oldest_due(organisation, lend, days, band):
    lend()
    bands = positions.arrears(organisation.pk, date(2024, 2, 15) + timedelta(days))
    found = [(one.from_days, one.unpaid, one.outstanding) for one in bands if one.facilities]
    assert found == ([(band, 1062, 12000)] if band else [])


def test_the_cash_flow_sums_what_is_still_to_fall_due(organisation, lend):
    lend(paid="1062")
    lend("6000", paid="531")
    found = months(organisation)
    assert (min(found), max(found)) == ("2024-03", "2025-01")
    assert found["2024-03"].interest == D("53.17") + D("26.58")  # 29 days on 11,000 and 5,500
    assert sum(month.principal for month in found.values()) == 16500
    assert not any(month.difference for month in found.values())


def test_the_cash_flow_of_a_late_payer_agrees_with_its_schedule(organisation, lend):
    rows = outlook(lend(default_interest_daily_percent="0.05"), TODAY).future.rows
    found = months(organisation).values()
    assert [(one.principal, one.interest) for one in found] == [
        (row.principal, row.interest) for row in rows
    ]


def test_a_shift_counts_from_the_next_fixing(organisation, variable):
    found = months(organisation)
    assert found["2024-04"].difference == 0
    assert found["2024-05"].difference == D("7.50")  # 1% on 9,000 for 30 days


def test_a_fall_stops_at_the_floor(organisation, variable):
    assert months(organisation, "-10")["2024-05"].shifted_interest == 15  # the margin alone


def test_a_held_facility_is_left_out_and_counted(viewer, variable, time_machine):
    time_machine.move_to("2024-04-20 10:00 +0000")
    close_day("2024-04-20")
    text = visit(viewer, "report_cash_flow").text()
    assert "1 facility is left out" in text
    assert "1 facility is held" in text


def test_each_page_opens_with_its_answer(viewer, variable, lend):
    lend()
    assert "23,000.00 EUR is outstanding on 2" in visit(viewer, "report_portfolio").text()
    assert "1 facility is in arrears" in visit(viewer, "report_arrears").text()
    assert "falls due through January 2025" in visit(viewer, "report_cash_flow").text()
    assert "15.00" in visit(viewer, "report_benchmark_shift", shift_percent="2").text("//table")


@pytest.mark.parametrize("typed", ["", "much", "21", "0.001", "1e999"])
def test_a_bad_shift_is_refused_beside_its_field(viewer, typed):
    assert visit(viewer, "report_benchmark_shift", shift_percent=typed).error("shift_percent")


@pytest.mark.parametrize("name", REPORTS)
def test_a_report_exports_only_the_users_own_book(viewer, outsider, lend, name):
    lend()
    address = reverse(f"admin:lending_report_{name}")
    assert b"EUR" in body(signed_in(viewer).get(address, {"export": "csv"}))
    assert body(signed_in(viewer).get(address, {"export": "xlsx"})).startswith(b"PK")
    assert b"EUR" not in body(signed_in(outsider).get(address, {"export": "csv"}))
    assert "EUR" not in visit(outsider, address).text()


def test_the_api_gives_the_same_reports(viewer, variable, lend):
    lend()

    def get(name):
        return api_client(viewer).get(f"/api/v1/lending/reports/{name}").json()

    assert get("portfolio/")[-1]["outstanding"] == "23000.00"
    assert get("arrears/")[0]["unpaid"] == "1062.00"
    may = get("cash-flow/?shift_percent=2")["projection"]["months"][2]
    assert (may["month"], may["interest"], may["shifted_interest"]) == (
        "2024-05",
        "90.00",
        "105.00",
    )


class TestALargeBook:
    @pytest.fixture(autouse=True)
    def _large(self, monkeypatch, variable):
        monkeypatch.setattr(forecasts, "MOST_PROJECTED_AT_ONCE", 0)
        run_pending()

    def test_is_projected_each_night(self, viewer, organisation):
        assert "has not been worked out yet" in visit(viewer, "report_cash_flow").text()
        assert run_now("lending.forecasts", on=TODAY).errors == 0
        kept = forecasts.forecast(organisation.pk, today=TODAY).projection
        assert kept.months == list(months(organisation).values())

    def test_is_projected_once_however_often_it_is_ordered(self, officer):
        page = visit(officer, "report_cash_flow").press("Work it out now")
        assert "It is being worked out" in page.text()
        assert api_client(officer).post("/api/v1/lending/reports/cash-flow/").status_code == 202
        assert Task.objects.count() == 1
        run_pending()
        assert "53.17" in visit(officer, "report_cash_flow").text("//table")

    def test_cannot_be_ordered_by_a_viewer(self, viewer):
        assert signed_in(viewer).post(reverse("admin:lending_report_cash_flow")).status_code == 403
        assert api_client(viewer).post("/api/v1/lending/reports/cash-flow/").status_code == 403
