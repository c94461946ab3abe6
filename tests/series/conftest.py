import io

import pytest
import time_machine
from django.core.management import call_command
from django.urls import reverse

from series.models import Kind
from series.services import create_series
from tests.support.publishers import publishers  # noqa: F401


@pytest.fixture
def diesel(officer):
    return create_series(by=officer, code="diesel", name="Diesel", kind=Kind.PRICE)


@pytest.fixture
def clock():
    """Monday 25 July 2022, until a test moves it."""
    with time_machine.travel("2022-07-25 09:00Z") as traveller:
        yield traveller


@pytest.fixture
def pull(db, publishers, clock):  # noqa: F811
    """Runs pull_series against the loopback publishers and returns what it printed."""

    def run(*arguments):
        call_command("pull_series", *arguments, stdout=(out := io.StringIO()), stderr=io.StringIO())
        return out.getvalue()

    return run


@pytest.fixture
def visit(client):
    """The text of a page after a GET, or after a POST of `data`."""

    def visit(user, name, *arguments, data=None, query=None):
        client.force_login(user)
        url = reverse(f"series:{name}", args=arguments)
        reply = client.get(url, query) if data is None else client.post(url, data, follow=True)
        assert reply.status_code == 200
        return " ".join(reply.getvalue().decode().split())

    return visit
