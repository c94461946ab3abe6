"""Mail about accounts. It is stored with the change that causes it, and a job sends it.

No request waits for a mail server, so neither its answer nor its speed depends on one.
"""

from contextlib import suppress
from datetime import timedelta
from smtplib import SMTPRecipientsRefused, SMTPResponseException
from typing import Any

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.mail import EmailMessage, get_connection
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext_lazy as _

from core.accounts import passwords
from core.accounts.models import Letter, Notice
from core.jobs import runs
from core.jobs.registry import Batch
from core.models import User

JOB = "accounts.mail"
TRIED_FOR = timedelta(days=7)

_SUBJECTS = {
    Letter.Kind.NOTICE: _("About your account"),
    Letter.Kind.RESET: _("Choose a new password"),
    Letter.Kind.WELCOME: _("You have a new account"),
}


def has_mail_server() -> bool:
    return "smtp" in settings.EMAIL_BACKEND


def _send_soon() -> None:
    transaction.on_commit(lambda: runs.start(JOB), robust=True)


def post(user: User, kind: Letter.Kind, address: str, notice: Notice | None = None) -> None:
    if address and not user.organisation.is_demo:
        site = settings.RATEBOOK_URL
        Letter.objects.create(user=user, kind=kind, address=address, notice=notice, site=site)
        _send_soon()


def post_reset_link(user: User, *, site: str) -> None:
    """Asking again while the first letter waits still gives one letter."""
    Letter.objects.filter(user=user, kind=Letter.Kind.RESET).delete()
    letter = Letter.objects.create(user=user, kind=Letter.Kind.RESET, address=user.email, site=site)
    if not has_mail_server():
        # It only becomes a file, which whoever runs the server may be waiting for.
        with suppress(OSError, ImproperlyConfigured):
            _deliver(letter, get_connection())
            return
    _send_soon()


def _message(letter: Letter) -> EmailMessage:
    user = letter.user
    path = reverse("account_notices") if letter.notice else passwords.reset_path(user)
    context = {"account": user, "notice": letter.notice, "link": letter.site + path}
    with translation.override(user.language or settings.LANGUAGE_CODE):
        return EmailMessage(
            f"[Ratebook] {_SUBJECTS[Letter.Kind(letter.kind)]}",
            render_to_string(f"accounts/mail/{letter.kind}.txt", context),
            to=[letter.address],
            headers={"Auto-Submitted": "auto-generated"},
        )


def _is_outdated(letter: Letter) -> bool:
    """A link must not go to an address or an account that has been given up meanwhile."""
    user = letter.user
    if letter.kind == Letter.Kind.WELCOME and not user.awaits_owner:
        return True
    return not letter.notice and not (user.is_active and user.email == letter.address)


def _deliver(letter: Letter, mail_server: Any) -> int:
    """The letter is deleted last, so a crash can repeat one but never lose one."""
    sent = 0 if _is_outdated(letter) else mail_server.send_messages([_message(letter)])
    letter.delete()
    return int(sent)


def _keep(letter: Letter, error: Exception, batch: Batch) -> None:
    text = f"{type(error).__name__}: {error}"
    if timezone.now() - letter.created_at > TRIED_FOR:
        text = _("Given up after a week: %(text)s") % {"text": text}
        letter.delete()
    elif letter.has_failed:
        batch.count(waiting=1)
        return
    else:
        Letter.objects.filter(pk=letter.pk).update(has_failed=True)
    batch.fail(text, subject=letter.address, organisation_id=letter.user.organisation_id)


def send_waiting(batch: Batch) -> None:
    """A letter's first failure and its last are recorded."""
    waiting = Letter.objects.select_related("user__organisation", "notice").order_by("pk")
    outage = None
    for letter in waiting:
        if outage:
            _keep(letter, outage, batch)
            continue
        try:
            batch.count(emails=_deliver(letter, get_connection()))
        except (SMTPRecipientsRefused, SMTPResponseException, ValueError) as refusal:
            _keep(letter, refusal, batch)
        except (OSError, ImproperlyConfigured) as error:
            outage = error
            _keep(letter, error, batch)
