import socket
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import httpx
import pytest
from axes.models import AccessLog
from django.db import transaction
from django.utils import timezone

from core.alerts.models import Alert
from core.jobs import runs
from core.jobs.models import Run, Task
from core.jobs.queue import enqueue
from core.jobs.registry import Background
from core.models import Event, User
from tests.support.api import token_for
from tests.support.people import PASSWORD
from tests.support.processes import free_port
from tests.support.sample_jobs import CHECK, KIND, sample_check

EVERYONE = [(f"user-{n}", None) for n in range(10)]


def with_celery(test):
    return pytest.mark.postgres(pytest.mark.program("redis-server")(test))


@pytest.fixture
def gate(processes, named_users, jobs, tasks, tmp_path):
    processes.env["TEST_APPS"] = "tests.core.jobs.sample_app"
    processes.env["TEST_GATE"] = str(tmp_path / "gate")
    jobs.add(CHECK, sample_check())
    tasks.add("sample.rename", Background(title="Rename", work=print))
    return tmp_path / "gate"


def at_gate(gate):
    return len(list(gate.parent.glob("at-gate-*")))


def alerts():
    rows = Alert.objects.filter(kind=KIND).order_by("subject_name")
    return list(rows.values_list("subject_name", "closed_at"))


def finished():
    return Run.objects.filter(job=CHECK).exclude(finished_at=None)


@with_celery
def test_a_worker_killed_mid_sweep_ends_with_the_same_alerts_and_one_email(
    processes, gate, officer
):
    gate.touch()
    processes.schedule({CHECK: "02:00", "alerts.digest": 1})
    processes.redis()
    worker = processes.worker()
    processes.beat()
    processes.wait_for(lambda: at_gate(gate))
    worker.kill()
    assert 0 < len(alerts()) < 10

    gate.unlink()
    processes.worker(concurrency=2)
    processes.wait_for(processes.mail)
    later_digests = Run.objects.filter(job="alerts.digest", queued_at__gt=timezone.now())
    processes.wait_for(later_digests.exclude(finished_at=None).exists)
    assert alerts() == EVERYONE
    assert (finished().first().done, finished().first().errors) == (11, 0)
    [message] = processes.mail()
    assert (message["To"], message["Subject"]) == (officer.email, "[Ratebook] 10 new alerts")


@with_celery
def test_a_task_queued_while_redis_is_down_runs_once_when_it_is_back(processes, gate, named_users):
    redis = processes.redis()
    processes.worker()
    processes.beat()
    server = processes.serve()
    runs.start(CHECK)
    processes.wait_for(finished().exists)
    assert httpx.get(f"{server.url}/healthz", trust_env=False).json()["broker"] == "ok"

    redis.kill()
    health = httpx.get(f"{server.url}/healthz", trust_env=False, timeout=30)
    assert (health.status_code, health.json()["broker"]) == (503, "down")
    with transaction.atomic():
        enqueue("sample.rename", user_id=named_users[0].pk)
        # As if Redis had taken the message before it went down.
        Task.objects.update(sent_at=timezone.now())
    enqueue("sample.rename", user_id=named_users[1].pk)
    processes.redis()
    processes.wait_for(lambda: not Task.objects.exists())
    assert User.objects.filter(first_name="x").count() == 2


def test_two_sweeps_at_once_end_with_the_same_alerts(processes, gate):
    gate.touch()
    sweeps = [processes.command("run_checks") for _ in range(2)]
    processes.wait_for(lambda: at_gate(gate) == 2)
    gate.unlink()
    assert [sweep.wait() for sweep in sweeps] == [0, 0]
    assert alerts() == EVERYONE


def test_the_server_catches_up_after_downtime_and_finishes_the_sweep_it_was_killed_in(
    processes, gate
):
    long_ago = timezone.now() - timedelta(days=5)
    Run.objects.create(job=CHECK, slot_at=long_ago, started_at=long_ago, finished_at=long_ago)
    gate.touch()
    processes.schedule({CHECK: "02:00"})
    server = processes.serve()
    processes.wait_for(lambda: at_gate(gate))
    server.kill()
    assert finished().count() == 1

    gate.unlink()
    processes.serve()
    processes.wait_for(lambda: finished().count() >= 2)
    assert alerts() == EVERYONE
    assert finished().first().done == 10


def test_serve_says_when_the_port_is_taken(processes):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        server = processes.command("serve", "--port", port)
        assert server.wait() == 1
    assert f"Port {port} is taken by another program" in server.output


@pytest.mark.sqlite
def test_jobs_run_in_the_server_while_users_write_on_sqlite(processes, gate, officer, named_users):
    def snooze_and_restore(alert):
        with httpx.Client(headers=headers, timeout=120, trust_env=False) as api:
            url = f"{server.url}/api/v1/alerts/{alert.pk}"
            until = str(timezone.localdate() + timedelta(days=5))
            replies = [api.post(f"{url}/snooze/", json={"until": until})]
            replies.append(api.post(f"{url}/restore/"))
        return [reply.status_code for reply in replies]

    headers = {"Authorization": f"Bearer {token_for(officer)}"}
    processes.env["RATEBOOK_API_RATE"] = "100000/minute"
    processes.schedule({CHECK: 1, "alerts.digest": 1})
    server = processes.serve()
    processes.wait_for(finished().exists)
    rounds, enough = 0, finished().count() + 3
    with ThreadPoolExecutor(5) as users:
        while finished().count() < enough:
            rounds += 1
            # So that every sweep has alerts to rewrite.
            User.objects.exclude(last_name="").update(last_name=f"Round {rounds}")
            statuses = list(users.map(snooze_and_restore, Alert.objects.filter(kind=KIND)))
            assert statuses == [[200, 200]] * 10
    assert Event.objects.filter(code="alerts.snoozed").count() == rounds * 10
    assert not Alert.objects.exclude(snoozed_until=None).exists()
    assert alerts() == EVERYONE
    assert not Run.objects.exclude(errors=0).exists()
    assert "Traceback" not in server.output


def test_serve_works_behind_an_https_proxy_on_this_machine(processes, officer):
    port = free_port()
    processes.env["RATEBOOK_URL"] = "https://ratebook.example"
    server = processes.command("serve", "--port", port, lasting=True)
    processes.wait_for(lambda: str(port) in server.output)

    def through_proxy(method, path, headers, **options):
        headers = {"Host": "ratebook.example", "X-Forwarded-For": "192.0.2.7"} | headers
        url = f"http://127.0.0.1:{port}{path}"
        return httpx.request(method, url, headers=headers, trust_env=False, timeout=120, **options)

    form = through_proxy("GET", "/accounts/login/", {})
    assert form.status_code == 200
    assert "Secure" in form.headers["Set-Cookie"]
    csrf = form.cookies["csrftoken"]
    signed_in = through_proxy(
        "POST",
        "/accounts/login/",
        {"Origin": "https://ratebook.example", "Cookie": f"csrftoken={csrf}"},
        data={"login": officer.username, "password": PASSWORD, "csrfmiddlewaretoken": csrf},
    )
    assert signed_in.headers["Location"] == "/"
    assert AccessLog.objects.get().ip_address == "192.0.2.7"
    plain = through_proxy("GET", "/", {"X-Forwarded-Proto": "http"})
    assert plain.headers["Location"] == "https://ratebook.example/"
