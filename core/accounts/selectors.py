from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from core.accounts.models import CodeGuard, Invitation, Succession
from core.models import Organisation, Role, User

LOSS_REPORT_LASTS = timedelta(days=3)


def deciders(organisation_id: int) -> QuerySet[User]:
    """Those who can be the second person today."""
    return User.objects.filter(
        organisation=organisation_id,
        is_active=True,
        awaits_owner=False,
        role__in=[Role.APPROVER, Role.ADMINISTRATOR],
    )


def lost_devices() -> QuerySet[CodeGuard]:
    since = timezone.now() - LOSS_REPORT_LASTS
    return CodeGuard.objects.filter(reported_lost_at__gt=since).select_related("user")


def open_invitations() -> QuerySet[Invitation]:
    return Invitation.objects.filter(
        expires_at__gt=timezone.now(), user__is_active=True, user__awaits_owner=True
    ).select_related("user__organisation", "link_given_to")


def site_administrators() -> QuerySet[User]:
    return User.objects.filter(is_superuser=True).select_related("organisation")


def successions() -> QuerySet[Succession]:
    """A site administrator who signs in has not left, which ends the requests made before."""
    rows = Succession.objects.select_related("user__organisation").order_by("pk")
    seen = site_administrators().filter(is_active=True).exclude(last_login=None)
    last = seen.order_by("-last_login").values_list("last_login", flat=True).first()
    return rows.filter(asked_at__gt=last) if last else rows


def may_succeed(user: User) -> bool:
    """The site stays with the organisation that runs it: its administrators', else the first."""
    if user.is_superuser or not user.is_administrator:
        return False
    holders = site_administrators()
    if holders := holders.filter(is_active=True) or holders:
        return any(holder.organisation_id == user.organisation_id for holder in holders)
    return user.organisation == Organisation.objects.filter(is_demo=False).order_by("pk").first()
