"""Reading alerts."""

from django.db.models import Q, QuerySet
from django.utils import timezone

from core.alerts.kinds import KINDS
from core.alerts.models import Alert, State, Subscription
from core.models import User


def in_state(alerts: QuerySet[Alert], state: str) -> QuerySet[Alert]:
    """The rows whose `Alert.state` is this."""
    asleep = Q(snoozed_until__gt=timezone.localdate())
    standing = Q(closed_at=None, dismissed_at=None)
    conditions: dict[str, Q] = {
        State.OPEN: standing & ~asleep,
        State.SNOOZED: standing & asleep,
        State.DISMISSED: Q(dismissed_at__isnull=False),
        State.CLOSED: Q(closed_at__isnull=False, dismissed_at=None),
    }
    return alerts.filter(conditions[state])


def subscription_of(user: User) -> Subscription:
    return Subscription.objects.get_or_create(user=user)[0]


def wants_only_own(user: User) -> bool:
    """For a provider of calendar dates whose records have a responsible person."""
    return Subscription.objects.filter(user=user, only_mine=True).exists()


def addressed_to(user: User, *, only_mine: bool = False) -> QuerySet[Alert]:
    """What is assigned to the user and, unless `only_mine`, the kinds meant for their role."""
    alerts = Alert.objects.filter(organisation=user.organisation_id)
    if only_mine:
        return alerts.filter(assignee=user)
    for_others = [key for key, kind in KINDS.items() if not user.has_role(kind.audience)]
    return alerts.filter(Q(assignee=user) | ~Q(kind__in=for_others))
