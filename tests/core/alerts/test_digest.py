import socket
from datetime import date, datetime
from smtplib import SMTPDataError, SMTPServerDisconnected
from zoneinfo import ZoneInfo

import pytest
import time_machine
from django.core import mail
from django.core.mail.backends.locmem import EmailBackend

from core.alerts import raising, services
from core.alerts.kinds import KINDS, Kind
from core.jobs.execution import run_now
from core.models import Role, User
from core.sentences import SENTENCES
from tests.support.sample_jobs import KIND


def at(day, hour=8):
    """A moment in March 2026, whose 2nd and 9th are Mondays."""
    return time_machine.travel(datetime(2026, 3, day, hour, tzinfo=ZoneInfo("Europe/Vilnius")))


def digests(day, hour=8):
    mail.outbox.clear()
    with at(day, hour):
        assert run_now("alerts.digest").errors == 0
    return list(mail.outbox)


def test_a_daily_digest_has_each_alert_once_and_leaves_once_a_day(make_alert, officer):
    first = make_alert(subject_name="First & co")
    assert digests(2, hour=6) == []
    [message] = digests(2, hour=7)
    assert (message.to, message.subject) == ([officer.email], "[Ratebook] 1 new alert")
    assert "First & co: Has a name\nThe name is officer.\n" in message.body
    assert f"http://127.0.0.1:8000/alerts/{first.pk}/" in message.body
    assert "First &amp; co" in message.alternatives[0].content

    make_alert(subject_name="Second")
    assert digests(2, hour=23) == []
    [message] = digests(3)
    assert "Second" in message.body
    assert "First" not in message.body
    assert "1 earlier alert is still open." in message.body
    assert digests(4) == []


def test_a_weekly_digest_waits_for_monday(make_alert, officer):
    services.subscribe(digest="weekly", only_mine=False, by=officer)
    make_alert()
    assert len(digests(3)) == 1
    make_alert()
    assert digests(8) == []
    assert len(digests(9)) == 1


def test_only_active_subscribed_colleagues_get_it(alert, officer, viewer, approver, outsider):
    services.subscribe(digest="off", only_mine=False, by=viewer)
    User.objects.filter(pk=approver.pk).update(is_active=False)
    assert [message.to for message in digests(2)] == [[officer.email]]


def test_a_kind_for_administrators_reaches_only_them(alert, administrator, monkeypatch):
    monkeypatch.setitem(KINDS._all(), KIND, Kind("Has a name", audience=Role.ADMINISTRATOR))
    assert [message.to for message in digests(2)] == [[administrator.email]]


def test_somebody_who_reads_only_their_own_hears_of_one_given_to_them(make_alert, officer):
    services.subscribe(digest="daily", only_mine=True, by=officer)
    make_alert(assignee_id=officer.pk)
    other = make_alert(subject_name="Handed over")
    assert "Handed over" not in digests(2)[0].body
    with at(2, 12):
        services.assign(alert=other, assignee=officer, by=officer)
    assert "Handed over" in digests(3)[0].body


def test_a_snoozed_alert_is_news_once_when_it_wakes(alert, officer):
    with at(1):
        services.snooze(alert=alert, until=date(2026, 3, 4), by=officer)
    assert [len(digests(day)) for day in (2, 3, 4, 5)] == [0, 0, 1, 0]


def test_an_alert_that_closed_before_the_digest_is_left_out(alert, officer):
    raising.close(officer, kinds=[KIND])
    assert digests(2) == []


def test_each_reader_gets_their_own_language(make_alert, officer, viewer, monkeypatch):
    monkeypatch.setitem(SENTENCES._all(), KIND, "%(amount)s")
    make_alert(values={"amount": "1234.50"})
    User.objects.filter(pk=viewer.pk).update(language="lt")
    bodies = {message.to[0]: message.body for message in digests(2)}
    assert "1,234.50" in bodies[officer.email]
    assert "1\u00a0234,50" in bodies[viewer.email]


def test_a_long_digest_lists_thirty_and_counts_the_rest(make_alert):
    for _ in range(32):
        make_alert()
    [message] = digests(2)
    assert message.body.count("Has a name") == 30
    assert "2 more alerts are new." in message.body


def test_a_digest_waits_while_the_mail_server_is_away(alert, settings):
    working = settings.EMAIL_BACKEND
    with socket.socket() as not_listening, at(2, 7):
        not_listening.bind(("127.0.0.1", 0))
        settings.EMAIL_HOST, settings.EMAIL_PORT = not_listening.getsockname()
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        assert "ConnectionRefusedError" in run_now("alerts.digest").failures.get().text
    settings.EMAIL_BACKEND = working
    assert len(digests(2)) == 1


@pytest.mark.parametrize(
    ("error", "sent_later"),
    [(SMTPDataError(451, "Try later"), 1), (SMTPServerDisconnected("No answer"), 0)],
)
def test_a_digest_is_sent_again_only_if_it_surely_did_not_leave(
    alert, monkeypatch, error, sent_later
):
    def fail(self, messages):
        raise error

    with monkeypatch.context() as patch, at(2, 7):
        patch.setattr(EmailBackend, "send_messages", fail)
        assert run_now("alerts.digest").errors == 1
    assert len(digests(2)) == sent_later
