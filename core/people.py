"""Creating organisations and managing their users."""

import secrets
from collections.abc import Iterable

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from core import events
from core.models import Organisation, Role, User


def generated_password() -> str:
    letters = "abcdefghjkmnpqrstuvwxyz23456789"
    return "-".join("".join(secrets.choice(letters) for _ in range(4)) for _ in range(4))


@transaction.atomic
def create_organisation(*, name: str, username: str, email: str, password: str) -> User:
    """The first real organisation's administrator is also the site's."""
    first = not Organisation.objects.filter(is_demo=False).exists()
    organisation = Organisation(name=name)
    organisation.full_clean()
    organisation.save()
    user = User(
        organisation=organisation,
        username=username,
        email=email,
        role=Role.ADMINISTRATOR,
        is_superuser=first,
    )
    user.set_password(password)
    user.full_clean()
    user.save()
    # From now on the official figures reach real contracts, so no demo account may write them.
    User.objects.filter(organisation__is_demo=True).update(is_superuser=False)
    events.record(organisation, "core.added", by=None, name=str(user))
    return user


@transaction.atomic
def save_colleague(*, user: User, changed: Iterable[str], by: User) -> User:
    by.require(Role.ADMINISTRATOR)
    organisation = Organisation.objects.select_for_update(no_key=True).get(pk=by.organisation_id)
    if user.is_superuser and not by.is_superuser:
        # Changing the address and asking for a new password would take the account over.
        raise PermissionDenied(_("Only a site administrator may change a site administrator."))
    adding = user._state.adding
    user.save()
    if not organisation.users.filter(role=Role.ADMINISTRATOR, is_active=True).exists():
        raise ValidationError(_("The organisation needs at least one active administrator."))
    if adding:
        events.record(organisation, "core.added", by=by, name=str(user))
    else:
        events.record_change(organisation, user, changed, by=by)
    return user


@transaction.atomic
def save_organisation(*, organisation: Organisation, changed: Iterable[str], by: User) -> None:
    by.require(Role.ADMINISTRATOR)
    organisation.save()
    events.record_change(organisation, organisation, changed, by=by)
