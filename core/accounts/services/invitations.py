"""Letting a new colleague in without mail.

An administrator carries a link to them. Under two people it works only with a code, which somebody
else carries, so that neither of the two can open the account.
"""

import hashlib
import secrets
from datetime import timedelta

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core.accounts import passwords, selectors
from core.accounts.models import Invitation
from core.accounts.notices import log_and_tell
from core.accounts.services import rows
from core.models import Role, User

LASTS = timedelta(days=7)


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def with_key(key: str) -> Invitation | None:
    return selectors.open_invitations().filter(link_digest=_digest(key)).first()


@transaction.atomic
def make_link(*, user: User, by: User) -> str:
    """The link's key, which cannot be shown again. An earlier link and its code end."""
    by.require(Role.ADMINISTRATOR)
    user = rows.locked_colleague(user, by)
    if not (user.awaits_owner and user.is_active):
        raise ValidationError(_("Only an active account that is not yet in use can be invited."))
    key = secrets.token_urlsafe(32)
    Invitation.objects.filter(user=user).delete()
    Invitation.objects.create(
        user=user, link_digest=_digest(key), link_given_to=by, expires_at=timezone.now() + LASTS
    )
    log_and_tell(user, "accounts.link-made", by=by)
    return key


@transaction.atomic
def make_code(*, user: User, by: User) -> str:
    by.require(Role.APPROVER)
    if user.organisation_id != by.organisation_id:
        raise PermissionDenied(_("This record belongs to another organisation."))
    code = passwords.generated()
    of_others = selectors.open_invitations().filter(user=user).exclude(link_given_to=by)
    User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if not of_others.update(code_digest=_digest(code)):
        raise ValidationError(_("One person makes the link first, and then another the code."))
    log_and_tell(user, "accounts.code-made", by=by)
    return code


@transaction.atomic
def accept(*, key: str, code: str, password: str) -> None:
    if found := with_key(key):
        User.objects.select_for_update(no_key=True).get(pk=found.user_id)
    if not (invitation := with_key(key)):
        raise ValidationError(_("This invitation has been used, replaced or has expired."))
    given = _digest(code.strip().lower())
    if invitation.needs_code and not secrets.compare_digest(given, invitation.code_digest):
        raise ValidationError({"code": _("This is not the code of this invitation.")})
    passwords.choose(invitation.user, password)
