from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import CommandError, call_command
from django.urls import reverse
from django.utils import timezone

from core.alerts.clock import CLOCK_JUMPED
from core.alerts.models import Alert, Subscription
from core.jobs import health, oversight
from core.jobs.execution import run_now, run_pending
from core.jobs.models import Run
from lending import services
from lending.jobs import CLOSE_DAY
from tests.support.api import api_client
from tests.support.forms import Tab, signed_in
from tests.support.lending import make_facility, record

A_YEAR_ON = "2025-01-20 12:00Z"


@pytest.fixture
def loan(officer, time_machine):
    time_machine.move_to("2024-01-20 12:00Z")
    facility = make_facility(officer)
    record(facility, "drawdown", "2024-01-15", "12000")
    time_machine.move_to(A_YEAR_ON)
    return facility


def alerts():
    return Alert.objects.filter(kind=CLOCK_JUMPED, closed_at=None)


def test_nothing_is_posted_while_the_clock_is_a_year_ahead(loan, officer, time_machine):
    for _night in range(2):
        assert "clock says" in str(run_now(CLOSE_DAY).failures.get())
        time_machine.shift(timedelta(days=1))
    for flags in ([], ["--on", "2025-01-19"]):
        with pytest.raises(CommandError, match="--confirm-date"):
            call_command("close_day", *flags)
    with pytest.raises(ValidationError, match="clock says"):
        services.catch_up(facility=loan, by=officer)
    for on in ("2025-01-20", "2024-01-18"):  # either would be journalled in 2025
        with pytest.raises(ValidationError, match="clock says"):
            record(loan, "payment", on, "100")
    assert (loan.dues.count(), alerts().count(), health.report()["status"]) == (0, 1, "late")

    time_machine.move_to("2024-02-15 12:00Z")
    assert not run_now(CLOSE_DAY).errors
    assert (loan.dues.count(), alerts().count()) == (2, 0)


def test_other_jobs_do_not_make_a_wrong_date_believed(loan):
    run_now("indexation.check")
    assert run_now(CLOSE_DAY).errors == 1


def test_a_site_that_runs_once_a_month_is_never_asked(loan, time_machine):
    for month in range(2, 6):
        time_machine.move_to(f"2024-{month:02}-20 12:00Z")
        call_command("close_day")
    assert loan.dues.filter(kind="principal").count() == 4


def test_the_command_confirms_a_real_outage(loan):
    with pytest.raises(CommandError, match="Set it right"):
        call_command("close_day", "--confirm-date", "2024-01-20")
    call_command("close_day", "--confirm-date", "2025-01-20")
    assert loan.dues.filter(kind="principal").count() == 12


def test_the_site_administrator_confirms_on_a_page(loan, administrator, site_administrator):
    run_now(CLOSE_DAY)
    with pytest.raises(PermissionDenied):
        oversight.confirm_date(today=date(2025, 1, 20), by=administrator)
    wrong = api_client(site_administrator).post(
        "/api/v1/jobs/confirm-date/", {"today": "2024-01-20"}
    )
    assert wrong.status_code == 400
    client, address = signed_in(site_administrator), reverse("jobs:confirm_date")
    assert address in client.get(reverse("jobs:overview")).text
    assert Tab(client, address, having="today").send(today="2025-01-20").status_code == 302
    Run.objects.exclude(job=CLOSE_DAY).delete()
    run_pending()
    assert (loan.dues.filter(kind="principal").count(), alerts().count()) == (12, 0)


@pytest.mark.parametrize("name", ["jobs.tidy", "imports.tidy"])
def test_nothing_is_deleted_for_its_age(loan, name):
    assert "clock says" in str(run_now(name).failures.get())


def test_no_figure_is_pulled_and_dated_by_a_wrong_clock(loan):
    assert "clock says" in str(run_now("series.pull").failures.get())


def test_digests_go_on_once_the_clock_is_set_back(loan, officer, time_machine):
    Subscription.objects.create(user=officer, digested_at=timezone.now())
    time_machine.move_to("2024-01-21 12:00Z")
    run_now("alerts.digest")
    assert (Subscription.objects.get(user=officer).digested_at or timezone.now()).year == 2024
