"""Separate installations, each with its own home and database, driven through their command."""

import os
import re
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager
from urllib.parse import urlsplit

import httpx
import psycopg

from tests.support.processes import PATIENCE_SECONDS, free_port
from tests.support.shared import ROOT

MANAGE = (sys.executable, str(ROOT / "manage.py"))


class Installation:
    def __init__(self, home, command=MANAGE, **env):
        home.mkdir(parents=True, exist_ok=True)
        self.home, self.command = home, list(command)
        unwanted = ("DATABASE_URL", "DJANGO_", "PYTHONPATH")
        inherited = {
            name: value for name, value in os.environ.items() if not name.startswith(unwanted)
        }
        self.env = inherited | {"RATEBOOK_HOME": str(home), "PYTHONUNBUFFERED": "1"} | env

    def attempt(self, *arguments, stdin=""):
        line = [*self.command, *map(str, arguments)]
        return subprocess.run(
            line, cwd=self.home, env=self.env, input=stdin, capture_output=True, text=True
        )

    def run(self, *arguments, stdin=""):
        """The output of a command that must succeed."""
        done = self.attempt(*arguments, stdin=stdin)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    @contextmanager
    def serving(self, *arguments):
        """Run `serve` or `demo` on a spare port. Gives a client for it and what it printed."""
        port, log = free_port(), self.home / "server.log"
        line = [*self.command, *arguments, "--port", str(port)]
        with log.open("w") as output:
            server = subprocess.Popen(
                line, cwd=self.home, env=self.env, stdout=output, stderr=subprocess.STDOUT
            )
        try:
            deadline = time.monotonic() + PATIENCE_SECONDS
            while "Ctrl+C" not in log.read_text():
                assert server.poll() is None, log.read_text()
                assert time.monotonic() < deadline, log.read_text()
                time.sleep(0.1)
            with web_client(f"http://127.0.0.1:{port}") as web:
                yield web, log.read_text()
        finally:
            server.kill()
            server.wait()


def web_client(url):
    return httpx.Client(
        base_url=url, follow_redirects=True, timeout=PATIENCE_SECONDS, trust_env=False
    )


def printed_password(output):
    return re.search(r"Password: +(\S+)", output)[1]


def submit(web, path, fields):
    """Post a form with the token that its page carries."""
    token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', web.get(path).text)[1]
    return web.post(path, data=fields | {"csrfmiddlewaretoken": token})


def sign_in(web, login, password):
    home = submit(web, "/accounts/login/", {"login": login, "password": password})
    assert (home.status_code, home.url.path) == (200, "/")
    return home


def on_postgres_server(statement):
    with psycopg.connect(os.environ["DATABASE_URL"], autocommit=True) as server:
        server.execute(statement)


def postgres_url(name):
    return urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/{name}").geturl()


@contextmanager
def spare_postgres_database():
    """The URL of an empty database on the server that DATABASE_URL names."""
    name = f"test_ratebook_{uuid.uuid4().hex}"
    on_postgres_server(f"CREATE DATABASE {name}")
    try:
        yield postgres_url(name)
    finally:
        on_postgres_server(f"DROP DATABASE {name} WITH (FORCE)")
