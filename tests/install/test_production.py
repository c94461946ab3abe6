"""The processes of docs/operations.md, on PostgreSQL and Redis, with the main job through them."""

import pytest

from core.alerts.models import Alert
from core.jobs.models import Run
from indexation.models import Verdict
from tests.install.main_flow import recalculate_the_qualifying_contract
from tests.support.installations import web_client
from tests.support.people import PASSWORD

pytestmark = [pytest.mark.postgres, pytest.mark.program("redis-server")]


def test_web_worker_and_beat_flag_a_contract_and_take_it_to_an_amendment(processes, demo):
    for model in (Alert, Verdict, Run):
        model.objects.all().delete()

    del processes.env["RATEBOOK_SCHEDULE"]
    processes.redis()
    url = processes.serve().url
    processes.worker()
    processes.beat()
    flagged = Alert.objects.filter(subject_name__contains="Cleaning of offices", closed_at=None)
    processes.wait_for(flagged.exists)
    with web_client(url) as web:
        contract = recalculate_the_qualifying_contract(web, PASSWORD)
        health = processes.wait_for(lambda: _healthy(web))
    assert "May be recalculated" not in contract.get_element_by_id("verdict").text_content()
    assert not flagged.exists()
    assert (health["database"], health["broker"]) == ("ok", "ok")
    processes.wait_for(processes.mail)


def _healthy(web):
    health = web.get("/healthz").json()
    return health["status"] == "ok" and health
