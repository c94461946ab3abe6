"""Real processes on the test's database: Redis, workers, beat, the server and commands.

    @pytest.mark.postgres
    @pytest.mark.program("redis-server")
    def test_it(processes):
        processes.env["RATEBOOK_NBP_URL"] = publisher.url
        processes.schedule({"series.pull": 2})      # seconds; every other job is off
        processes.redis()
        worker = processes.worker()
        processes.beat()
        processes.wait_for(Alert.objects.exists)
        worker.kill()                               # SIGKILL, children included

Without `redis()`, `serve()` runs the jobs itself, on SQLite too. The test's rows are committed,
and everything started is ended afterwards. A failing test prints each process's output.
"""

import email
import email.policy
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

import httpx
import pytest
from django.conf import settings
from django.db import connection

ROOT = Path(__file__).resolve().parents[2]
PATIENCE_SECONDS = 120


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def database_url():
    database = connection.settings_dict
    if connection.vendor == "sqlite":
        return f"sqlite:///{database['NAME']}"
    user, password, host = (quote(database[key], safe="") for key in ("USER", "PASSWORD", "HOST"))
    return f"postgres://{user}:{password}@{host}:{database['PORT'] or 5432}/{database['NAME']}"


class Process:
    def __init__(self, arguments, env, log):
        self.log = log
        self.killed = False
        with log.open("w") as output:
            self.popen = subprocess.Popen(
                arguments,
                cwd=ROOT,
                env=env,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                process_group=0,
            )

    @property
    def output(self):
        return self.log.read_text()

    def wait(self):
        """The exit status."""
        return self.popen.wait(PATIENCE_SECONDS)

    def kill(self):
        if not self.killed:
            self.killed = True
            with suppress(ProcessLookupError):
                os.killpg(self.popen.pid, signal.SIGKILL)
            self.popen.wait()


class Processes:
    def __init__(self, folder):
        self.folder = folder
        self.started = []
        self._lasting = []
        self._redis_port = free_port()
        # Applies to processes started from now on. TEST_APPS adds installed apps.
        self.env = os.environ | {
            "DJANGO_SETTINGS_MODULE": "tests.support.process_settings",
            "PYTHONPATH": str(ROOT),
            "PYTHONUNBUFFERED": "1",
            "DATABASE_URL": database_url(),
            "EMAIL_URL": f"filemail:///{folder / 'mail'}",
            "RATEBOOK_HOME": str(settings.RATEBOOK_HOME),
            "RATEBOOK_SCHEDULE": "*=off",
            "RATEBOOK_TICK_SECONDS": "0.3",
            "RATEBOOK_RESEND_SECONDS": "1",
            "RATEBOOK_DIGEST_HOUR": "0",
        }

    def schedule(self, jobs):
        """Job names with seconds, or a time of day such as "02:00". The others are off."""
        self.env["RATEBOOK_SCHEDULE"] = ",".join(
            f"{name}={when}" for name, when in ({"*": "off"} | jobs).items()
        )

    def _start(self, name, arguments, *, lasting):
        process = Process(arguments, self.env, self.folder / f"{len(self.started)}-{name}.log")
        self.started.append(process)
        if lasting:
            self._lasting.append(process)
        return process

    def command(self, name, *arguments, lasting=False):
        """Start a management command and return at once."""
        line = [sys.executable, "manage.py", name, *map(str, arguments)]
        return self._start(name, line, lasting=lasting)

    def redis(self):
        """Start an empty Redis. After `kill()`, calling this again restarts it on the same port."""
        port = self._redis_port
        options = ["--bind", "127.0.0.1", "--port", str(port), "--save", "", "--dir", self.folder]
        process = self._start("redis", ["redis-server", *options], lasting=True)
        self.env["REDIS_URL"] = f"redis://127.0.0.1:{port}/0"
        self.wait_for(lambda: "Ready to accept connections" in process.output)
        return process

    def worker(self, concurrency=1):
        return self.command("worker", "--concurrency", concurrency, lasting=True)

    def beat(self):
        return self.command("beat", lasting=True)

    def serve(self):
        """Start the server and wait until it answers at the result's `url`."""
        port = free_port()
        url = self.env["RATEBOOK_URL"] = f"http://127.0.0.1:{port}"
        process = self.command("serve", "--port", port, lasting=True)
        process.url = url
        self.wait_for(lambda: url in process.output)
        httpx.get(f"{url}/healthz", timeout=PATIENCE_SECONDS, trust_env=False)
        return process

    def mail(self):
        """The messages that the processes have sent, as `email.message.EmailMessage`."""
        texts = b"".join(path.read_bytes() for path in sorted(self.folder.glob("mail/*")))
        return [
            email.message_from_bytes(text, policy=email.policy.default)
            for text in texts.split(b"-" * 79 + b"\n")[:-1]
        ]

    def wait_for(self, condition, seconds=PATIENCE_SECONDS):
        """The condition's first true result. Fails at once if a lasting process ends by itself."""
        deadline = time.monotonic() + seconds
        while not (result := condition()):
            for process in self._lasting:
                if not process.killed and process.popen.poll() is not None:
                    pytest.fail(f"{process.log.stem} ended:\n{process.output}")
            if time.monotonic() > deadline:
                pytest.fail(f"Still waiting after {seconds} seconds")
            time.sleep(0.05)
        return result


@pytest.fixture
def processes(transactional_db, tmp_path):
    group = Processes(tmp_path)
    yield group
    for process in reversed(group.started):
        process.kill()
        sys.stdout.write(f"--- {process.log.stem}\n{process.output[-5000:]}\n")
