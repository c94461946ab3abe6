"""Signing in and keeping an account, through the pages."""

import base64
import hmac
import re
import socket
import struct
import time
from contextlib import contextmanager

from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP
from django.core import mail
from django.test import Client, override_settings
from django.urls import reverse

from core.jobs.execution import run_now
from core.models import User
from tests.support.forms import Tab, signed_in
from tests.support.people import PASSWORD

NEW_PASSWORD = "quite another password"
CHOSEN = {"password1": NEW_PASSWORD, "password2": NEW_PASSWORD}
SECRET = "JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP"


def fresh(user):
    return User.objects.get(pk=user.pk)


def sign_in(client, login, password=PASSWORD):
    return client.post(reverse("account_login"), {"login": login, "password": password})


def is_in(client):
    return client.get(reverse("profile")).status_code == 200


def one_time_code(secret=SECRET):
    """RFC 6238."""
    digest = hmac.digest(
        base64.b32decode(secret), struct.pack(">Q", int(time.time()) // 30), "sha1"
    )
    (number,) = struct.unpack_from(">I", digest, digest[-1] & 15)
    return f"{(number & 0x7FFFFFFF) % 10**6:06}"


def give_second_factor(user):
    """Returns the recovery codes."""
    TOTP.activate(user, SECRET)
    return RecoveryCodes.activate(user).get_unused_codes()


def at_the_code(user, password=PASSWORD, **meta):
    client = Client(**meta)
    assert sign_in(client, user.username, password).url == reverse("mfa_authenticate")
    return client


def edit(by, user, **typed):
    address = reverse("colleague", args=[user.pk])
    return Tab(signed_in(fresh(by)), address, having="username").send(**typed)


def add(by, username="newcomer", **typed):
    typed = {"email": f"{username}@example.org", "role": "approver"} | typed
    tab = Tab(signed_in(by), reverse("add-colleague"), having="username")
    return tab.send(username=username, **typed)


def change_settings(by, **typed):
    return Tab(signed_in(by), reverse("organisation"), having="name").send(**typed)


def invitation_part(by, user, part):
    """The link or the code, or None if it was refused."""
    page = signed_in(by).post(reverse("invitation", args=[user.pk]), {"make": part})
    found = re.search(r'id="secret">([^<]+)<', page.text)
    return found and found[1]


def sent_mail():
    """What the job sends now."""
    mail.outbox.clear()
    run_now("accounts.mail")
    return list(mail.outbox)


def link_in(text):
    return re.search(r"/accounts/password/reset/key/\S+", text)[0]


def follow_reset(link):
    client = Client()
    page = client.get(link)
    if page.status_code == 302:
        client.post(page.url, CHOSEN)
    return client


def mail_server_at(address):
    host, port = address
    backend = "django.core.mail.backends.smtp.EmailBackend"
    return override_settings(EMAIL_BACKEND=backend, EMAIL_HOST=host, EMAIL_PORT=port)


@contextmanager
def mail_server_away():
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        with mail_server_at(not_listening.getsockname()):
            yield
