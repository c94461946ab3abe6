"""The email digest: at most one a day or a week for each user, and only when there is news."""

from datetime import date, datetime, timedelta
from smtplib import SMTPRecipientsRefused, SMTPResponseException

from django.conf import settings
from django.core.mail import EmailMultiAlternatives, get_connection
from django.db.models import Q, QuerySet
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import ngettext

from core.alerts.models import Alert, Frequency, State, Subscription
from core.alerts.selectors import addressed_to, in_state, subscription_of
from core.jobs.registry import Batch
from core.models import User

LISTED = 30


def readers(on: date) -> QuerySet[User]:
    users = User.objects.filter(is_active=True).exclude(email="")
    return users.exclude(subscription__digest=Frequency.OFF)


def notice_news(batch: Batch) -> None:
    """Date the news here, not in the sweep: a sweep's rows commit later than they are dated."""
    now = timezone.now()
    Alert.objects.filter(noticed_at=None).update(noticed_at=now)
    # What a clock that ran ahead has dated would otherwise hold back every digest until that day.
    Alert.objects.filter(noticed_at__gt=now).update(noticed_at=now)
    Subscription.objects.filter(digested_at__gt=now + timedelta(days=1)).update(digested_at=None)
    woken = Alert.objects.filter(snoozed_until__lte=batch.on)
    woken.update(snoozed_until=None, noticed_at=now)


def _is_due(subscription: Subscription, now: datetime) -> bool:
    local = timezone.localtime(now)
    if local.hour < settings.RATEBOOK_DIGEST_HOUR:
        return False
    began_on = local.date()
    if subscription.digest == Frequency.WEEKLY:
        began_on -= timedelta(days=began_on.weekday())
    last = subscription.digested_at
    return last is None or timezone.localdate(last) < began_on


def _message(user: User, subscription: Subscription) -> EmailMultiAlternatives | None:
    alerts = in_state(addressed_to(user, only_mine=subscription.only_mine), State.OPEN)
    news = alerts.filter(noticed_at__isnull=False)
    if since := subscription.digested_at:
        # Somebody who reads only their own alerts has not yet heard of one just given to them.
        given = Q(assigned_at__gt=since) if subscription.only_mine else Q()
        news = news.filter(Q(noticed_at__gt=since) | given)
    if not (count := news.count()):
        return None
    context = {
        "alerts": news[:LISTED],
        "unlisted": max(count - LISTED, 0),
        "earlier": alerts.count() - count,
        "site": settings.RATEBOOK_URL,
        "organisation": user.organisation,
    }
    with translation.override(user.language or settings.LANGUAGE_CODE):
        title = ngettext("%(count)s new alert", "%(count)s new alerts", count) % {"count": count}
        context |= {"title": title, "language": translation.get_language()}
        text = render_to_string("alerts/digest.txt", context)
        message = EmailMultiAlternatives(f"[Ratebook] {title}", text, to=[user.email])
        message.attach_alternative(render_to_string("alerts/digest.html", context), "text/html")
    message.extra_headers["Auto-Submitted"] = "auto-generated"
    return message


def _send(user: User) -> bool:
    """The digest is marked as sent first, so a crash can lose one but never repeat one."""
    subscription, now = subscription_of(user), timezone.now()
    if not _is_due(subscription, now) or (message := _message(user, subscription)) is None:
        return False
    row = Subscription.objects.filter(pk=subscription.pk)
    with get_connection() as mail_server:
        if not row.filter(digested_at=subscription.digested_at).update(digested_at=now):
            return False
        try:
            mail_server.send_messages([message])
        except (SMTPResponseException, SMTPRecipientsRefused):
            # Only a plain refusal proves that the message did not leave.
            row.update(digested_at=subscription.digested_at)
            raise
    return True


def send_digests(batch: Batch) -> None:
    for user in readers(batch.on).filter(pk__in=batch.ids).select_related("organisation"):
        try:
            batch.count(digests=int(_send(user)))
        except OSError as error:
            text = f"{type(error).__name__}: {error}"
            batch.fail(text, subject=user.email, organisation_id=user.organisation_id)
