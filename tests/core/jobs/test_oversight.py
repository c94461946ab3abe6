from datetime import timedelta

import pytest
import time_machine
from django.db import OperationalError, connection
from django.utils import timezone

from core.jobs.execution import run_now, run_pending
from core.jobs.models import Run
from tests.support.api import api_client
from tests.support.sample_jobs import CHECK, sample_check


@pytest.fixture
def failed_run(jobs, administrator, outsider):
    def work(batch):
        batch.count(raised=7)
        batch.fail("Our trouble", organisation_id=administrator.organisation_id)
        batch.fail("Their trouble", organisation_id=outsider.organisation_id)

    jobs.add(CHECK, sample_check(work=work))
    return run_now(CHECK)


def test_the_sites_administrator_sees_each_run_with_its_counts_and_errors(
    client, failed_run, site_administrator
):
    client.force_login(site_administrator)
    assert "alerts raised: 7" in client.get("/jobs/runs/?failed=true").text
    assert "No such run" in client.get("/jobs/runs/?failed=false").text
    assert "Their trouble" in client.get(failed_run.get_absolute_url()).text
    shown = api_client(site_administrator).get(f"/api/v1/runs/{failed_run.pk}/").json()
    assert (shown["outcome"], shown["error_count"], shown["counts"]) == ("failed", 2, {"raised": 7})


def test_an_organisations_administrator_sees_only_its_errors(client, failed_run, administrator):
    client.force_login(administrator)
    page = client.get("/jobs/").text
    assert "Our trouble" in page
    assert "Their trouble" not in page
    assert client.get(failed_run.get_absolute_url()).status_code == 403
    assert client.post("/jobs/start/", {"job": CHECK}).status_code == 403
    api = api_client(administrator)
    assert api.get("/api/v1/runs/").status_code == 403
    assert [job["name"] for job in api.get("/api/v1/jobs/").json()] == [CHECK]


def test_a_job_started_twice_by_hand_runs_once(client, jobs, site_administrator):
    jobs.add(CHECK, sample_check())
    client.force_login(site_administrator)
    client.post("/jobs/start/", {"job": CHECK})
    api = api_client(site_administrator)
    assert api.get("/api/v1/jobs/").json()[0]["last_finished_at"] is None
    assert api.post("/api/v1/runs/", {"job": CHECK}).status_code == 202
    assert api.post("/api/v1/runs/", {"job": "none"}).status_code == 400
    run_pending()
    assert Run.objects.get().outcome == "done"


def test_healthz_gives_the_age_of_the_last_sweep_and_says_when_it_is_late(client, jobs):
    jobs.add(CHECK, sample_check())
    assert client.get("/healthz").json()["last_sweep_age_seconds"] is None
    finished_at = run_now(CHECK).finished_at
    for hours, status in ((23, "ok"), (28, "late")):
        with time_machine.travel(finished_at + timedelta(hours=hours, seconds=0.5), tick=False):
            assert client.get("/healthz").json() == {
                "status": status,
                "database": "ok",
                "broker": "not used",
                "disk": "ok",
                "last_sweep_age_seconds": hours * 3600,
            }


def test_healthz_fails_when_the_database_is_away(client, db):
    def away(*arguments):
        raise OperationalError

    with connection.execute_wrapper(away):
        reply = client.get("/healthz")
    assert (reply.status_code, reply.json()["database"]) == (503, "down")


def test_old_runs_are_deleted_except_each_jobs_latest_slot(db):
    def ran(days):
        then = timezone.now() - timedelta(days=days)
        return Run.objects.create(job=CHECK, slot_at=then, finished_at=then)

    ran(200)
    latest = ran(100)
    assert run_now("jobs.tidy").counts == {"forgotten": 1}
    assert list(Run.objects.filter(job=CHECK)) == [latest]
