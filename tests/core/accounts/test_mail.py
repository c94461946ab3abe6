"""A mail server that is away."""

import email
import email.policy
import socketserver
import threading
from datetime import timedelta

import pytest
import time_machine
from django.core import mail
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from core.accounts.models import Letter
from core.jobs.execution import run_now, run_pending
from core.models import Role, User
from tests.support.accounts import (
    edit,
    follow_reset,
    fresh,
    is_in,
    link_in,
    mail_server_at,
    mail_server_away,
    sent_mail,
)
from tests.support.forms import signed_in, text_of


class Mailbox(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            if line.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                text = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.messages.append(
                    email.message_from_bytes(text, policy=email.policy.default)
                )
            self.wfile.write(b"550 unknown\r\n" if b"<gone@" in line else b"250 done\r\n")


@pytest.fixture
def received():
    with socketserver.TCPServer(("127.0.0.1", 0), Mailbox) as server:
        server.messages = []
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        with mail_server_at(server.server_address):
            yield server.messages
        server.shutdown()


def ask_for_reset(address):
    page = Client().post(reverse("account_reset_password"), {"email": address}, follow=True)
    return page.status_code, page.redirect_chain, text_of(page)


def test_a_reset_answers_the_same_for_anybody_and_is_sent_later(officer, administrator, received):
    with mail_server_away():
        assert ask_for_reset(officer.email) == ask_for_reset("nobody@example.org")
        assert "ConnectionRefusedError" in run_now("accounts.mail").failures.get().text
        assert ask_for_reset(officer.email)[0] == 200
        run_now("accounts.mail")
    assert "has not taken yet: 1." in signed_in(administrator).get("/").text
    with time_machine.travel(timezone.now() + timedelta(days=4)):
        run_now("accounts.mail")
        run_now("accounts.mail")
        [message] = received
        assert is_in(follow_reset(link_in(message.get_content())))


def test_the_request_leaves_the_sending_to_a_job(
    officer, received, django_capture_on_commit_callbacks
):
    with django_capture_on_commit_callbacks(execute=True):
        ask_for_reset(officer.email)
    assert received == []
    run_pending()
    assert [message["To"] for message in received] == [officer.email]


def test_a_change_stands_and_its_notice_waits(administrator, officer):
    with mail_server_away():
        assert edit(administrator, officer, role="viewer").status_code == 302
        run_now("accounts.mail")
    assert fresh(officer).role == Role.VIEWER
    assert "from “Officer” to “Viewer”" in sent_mail()[0].body


def test_a_refused_address_holds_up_nobody_and_is_given_up_aloud(
    administrator, officer, viewer, received
):
    User.objects.filter(pk=viewer.pk).update(email="gone@example.org")
    for user in (viewer, officer):
        edit(administrator, user, first_name="Changed")
    assert run_now("accounts.mail").failures.get().subject == "gone@example.org"
    assert [message["To"] for message in received] == [officer.email]
    with time_machine.travel(timezone.now() + timedelta(days=8)):
        assert "Given up" in run_now("accounts.mail").failures.get().text
    assert not Letter.objects.exists()


def test_a_waiting_link_does_not_go_to_an_address_given_up_since(administrator):
    with mail_server_away():
        ask_for_reset(administrator.email)
    edit(administrator, administrator, email="moved@example.org")
    assert ["reset/key" in message.body for message in sent_mail()] == [False, False]


def test_a_mail_folder_that_cannot_be_written_is_no_server_error(officer, settings, tmp_path):
    (tmp_path / "mail").touch()
    working, settings.EMAIL_FILE_PATH = settings.EMAIL_BACKEND, tmp_path / "mail"
    settings.EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    assert ask_for_reset(officer.email) == ask_for_reset("nobody@example.org")
    settings.EMAIL_BACKEND = working
    assert mail.outbox == []
    assert link_in(sent_mail()[0].body)
