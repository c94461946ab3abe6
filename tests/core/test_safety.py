import logging

import pytest
from django.test import Client

from core.logs import DiscreetFormatter
from core.models import AppendOnlyError, Event


@pytest.mark.parametrize(
    ("text", "secret"),
    [
        ("could not reach postgres://ratebook:hunter2@db/ratebook", "hunter2"),
        ("could not reach redis://:p@ss@cache:6379/0", "ss@cache"),
        ("Bearer rb_0123456789abcdefghijKLMNOP", "abcdefghij"),
        ("Not Found: /alerts/calendar/Zk3vQ0a9Lm2xW8pR5tYb7NcD.ics", "Zk3vQ0a9"),
        ("GET /callback/?code=4f9a&state=1", "4f9a"),
    ],
)
def test_a_secret_in_a_message_or_its_traceback_is_masked(text, secret):
    error = ValueError(text)
    record = logging.makeLogRecord({"msg": text, "exc_info": (ValueError, error, None)})
    logged = DiscreetFormatter().format(record)
    assert secret not in logged
    assert logged.count("***") == 2


def test_pages_allow_no_outside_or_inline_script(client, db):
    policy = client.get("/accounts/login/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "unsafe" not in policy


@pytest.mark.parametrize(
    ("path", "status"), [("/nowhere/", 404), ("/colleagues/", 403), ("/?q=%00", 400)]
)
def test_an_error_page_leads_home(client, viewer, path, status):
    client.force_login(viewer)
    page = client.get(path)
    assert page.status_code == status
    assert "core/problem.html" in [template.name for template in page.templates]


def test_a_crash_shows_no_detail(viewer, monkeypatch):
    monkeypatch.setattr("core.views.home.render", lambda *args: 1 / 0)
    client = Client(raise_request_exception=False)
    client.force_login(viewer)
    page = client.get("/")
    assert page.status_code == 500
    assert "core/problem.html" in [template.name for template in page.templates]
    assert "ZeroDivision" not in page.text


def test_a_log_entry_cannot_be_changed_or_deleted(organisation):
    entry = Event.objects.create(organisation=organisation, subject_id=1, code="core.added")
    entries = Event.objects.all()
    for change in (entry.save, entry.delete, entries.delete, lambda: entries.update(code="")):
        with pytest.raises(AppendOnlyError):
            change()
