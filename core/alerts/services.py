"""What people do with alerts."""

from datetime import date

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core import events
from core.alerts.models import Alert, Subscription, new_calendar_key
from core.alerts.selectors import subscription_of
from core.dates import add_months
from core.models import Role, User

LONGEST_SNOOZE_MONTHS = 12


def _locked(alert: Alert, by: User) -> Alert:
    by.require(Role.OFFICER)
    if alert.organisation_id != by.organisation_id:
        raise PermissionDenied
    return Alert.objects.select_for_update().get(pk=alert.pk)


def _standing(alert: Alert, by: User) -> Alert:
    alert = _locked(alert, by)
    if alert.dismissed_at:
        raise ValidationError(_("This alert has been dismissed already."))
    if alert.closed_at:
        raise ValidationError(_("This alert has closed, because its cause is gone."))
    return alert


@transaction.atomic
def assign(*, alert: Alert, assignee: User | None, by: User) -> None:
    alert = _standing(alert, by)
    if assignee and (assignee.organisation_id != by.organisation_id or not assignee.is_active):
        raise ValidationError({"assignee": _("Choose a colleague whose account is active.")})
    if alert.assignee == assignee:
        return
    alert.assignee, alert.assigned_at = assignee, timezone.now()
    alert.save(update_fields=["assignee", "assigned_at"])
    if assignee:
        events.record(alert, "alerts.assigned", by=by, name=str(assignee))
    else:
        events.record(alert, "alerts.unassigned", by=by)


@transaction.atomic
def snooze(*, alert: Alert, until: date, by: User) -> None:
    """Hide the alert until that day, when it is open and in the digest again."""
    alert = _standing(alert, by)
    today = timezone.localdate()
    if not today < until <= add_months(today, LONGEST_SNOOZE_MONTHS):
        raise ValidationError({"until": _("Choose a day after today and within a year.")})
    alert.snoozed_until = until
    alert.save(update_fields=["snoozed_until"])
    events.record(alert, "alerts.snoozed", by=by, until_on=until)


@transaction.atomic
def dismiss(*, alert: Alert, reason: str, by: User) -> None:
    alert = _standing(alert, by)
    if not 0 < len(reason := reason.strip()) <= 500:
        raise ValidationError({"reason": _("Give the reason, in up to 500 characters.")})
    alert.dismissed_at, alert.dismissal_reason = timezone.now(), reason
    alert.save(update_fields=["dismissed_at", "dismissal_reason"])
    events.record(alert, "alerts.dismissed", by=by, reason=reason)


@transaction.atomic
def restore(*, alert: Alert, by: User) -> None:
    """Undo a snooze or a dismissal."""
    alert = _locked(alert, by)
    if alert.closed_at:
        raise ValidationError(_("This alert has closed, because its cause is gone."))
    if alert.dismissed_at or alert.snoozed_until:
        alert.dismissed_at, alert.dismissal_reason, alert.snoozed_until = None, "", None
        alert.save(update_fields=["dismissed_at", "dismissal_reason", "snoozed_until"])
        events.record(alert, "alerts.restored", by=by)


def subscribe(*, digest: str, only_mine: bool, by: User) -> Subscription:
    subscription = subscription_of(by)
    subscription.digest, subscription.only_mine = digest, only_mine
    subscription.clean_fields()
    subscription.save(update_fields=["digest", "only_mine"])
    return subscription


def replace_calendar_key(*, by: User) -> Subscription:
    subscription = subscription_of(by)
    subscription.calendar_key = new_calendar_key()
    subscription.save(update_fields=["calendar_key"])
    return subscription
