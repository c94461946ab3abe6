"""The way back for somebody who has lost their second factor and its recovery codes.

It takes the owner's password and an administrator's word, so neither is enough alone.
"""

from allauth.mfa.models import Authenticator
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.accounts import codes, credentials, passwords, selectors
from core.accounts.models import CodeGuard
from core.accounts.notices import log_and_tell
from core.accounts.services import rows
from core.approvals.descriptions import Change, Description
from core.approvals.guard import second_person
from core.models import Role, User


@transaction.atomic
def report_lost_device(*, user: User) -> None:
    """For a user who has got as far as being asked for the code."""
    guard = codes.locked_guard(user)
    if not selectors.lost_devices().filter(user=user).exists():
        guard.reported_lost_at = timezone.now()
        guard.save()
        log_and_tell(user, "accounts.device-reported-lost", by=None)


def _remove_second_factor(user: User, by: User | None) -> None:
    CodeGuard.objects.filter(user=user).delete()
    if Authenticator.objects.filter(user=user).delete()[0]:
        credentials.end_sessions(user)
        log_and_tell(user, "accounts.second-factor-removed", by=by)


def _reported(user: User, by: User) -> User:
    by.require(Role.ADMINISTRATOR)
    user = rows.locked_colleague(user, by)
    if user == by:
        raise ValidationError(_("Another administrator must decide on your own account."))
    if not selectors.lost_devices().filter(user=user).exists():
        raise ValidationError(_("They have not reported a lost device, or the report has lapsed."))
    return user


def _has_third_person(*, user: User, by: User) -> bool:
    """The owner cannot sign in to approve, so without a third person their report must do."""
    others = selectors.deciders(by.organisation_id).exclude(pk__in=[user.pk, by.pk])
    return by.organisation.requires_two_people and others.exists()


def _describe(*, user: User, by: User) -> Description:
    report = selectors.lost_devices().filter(user=user).first()
    change = Change(_("Device reported lost"), new=report.reported_lost_at if report else None)
    return Description(by.organisation, [change], user.username)


@second_person(
    "accounts.remove-second-factor",
    _("Remove the second factor"),
    describe=_describe,
    when=_has_third_person,
)
@transaction.atomic
def confirm_lost_device(*, user: User, by: User) -> None:
    _remove_second_factor(_reported(user, by), by)


@transaction.atomic
def refuse_lost_device(*, user: User, by: User) -> None:
    CodeGuard.objects.filter(user=_reported(user, by)).update(reported_lost_at=None)
    log_and_tell(user, "accounts.device-report-refused", by=by)


@transaction.atomic
def recover(*, user: User, email: str | None, second_factor: bool) -> str:
    """For whoever runs the server. Gives the path at which the owner chooses a password."""
    if not user.is_active:
        raise ValidationError(_("This account is not active."))
    if email is not None:
        address = User._meta.get_field("email").clean(email, user)
        rows.store(user, {"email": address, "offered_email": ""}, by=None)
    if second_factor:
        _remove_second_factor(user, None)
    log_and_tell(user, "accounts.link-made", by=None)
    return passwords.reset_path(user)
