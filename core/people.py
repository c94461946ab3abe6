"""Creating organisations and managing their users."""

from collections.abc import Iterable

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from core import events
from core.accounts import passwords
from core.accounts.services import colleagues, rows, settings
from core.models import Organisation, Role, User


def generated_password() -> str:
    return passwords.generated()


@transaction.atomic
def create_organisation(*, name: str, username: str, email: str, password: str) -> User:
    """The first real organisation's administrator is also the site's."""
    first = not Organisation.objects.filter(is_demo=False).exists()
    organisation = Organisation(name=name)
    organisation.full_clean()
    rows.save_unique(organisation, "name")
    user = User(
        organisation=organisation,
        username=username,
        email=email,
        role=Role.ADMINISTRATOR,
        is_superuser=first,
    )
    user.set_password(password)
    user.full_clean()
    rows.save_unique(user, "username")
    # From now on the official figures reach real contracts, so no demo account may write them.
    User.objects.filter(organisation__is_demo=True).update(is_superuser=False)
    events.record(organisation, "core.added", by=None, name=str(user))
    return user


@transaction.atomic
def save_colleague(*, user: User, changed: Iterable[str], by: User) -> User:
    """Add the user, or store the `changed` fields alone, so that a stale row undoes nothing.

    A new user's password is only their first: they choose their own on signing in.
    """
    by.require(Role.ADMINISTRATOR)
    if user.organisation_id != by.organisation_id:
        raise PermissionDenied(_("This record belongs to another organisation."))
    if user._state.adding:
        return colleagues.add(user=user, by=by)
    values = {name: getattr(user, name) for name in changed}
    if "password" in values and user != by:
        raise PermissionDenied(_("Only its owner chooses an account's password."))
    if values.pop("password", None):
        user.changed_by = by
        user.save(update_fields=["password"])
    colleagues.change(user=user, values=values, by=by)
    user.refresh_from_db()
    return user


@transaction.atomic
def save_profile(*, first_name: str, last_name: str, language: str, by: User) -> None:
    user = User.objects.select_for_update(no_key=True).get(pk=by.pk)
    values = {"first_name": first_name, "last_name": last_name, "language": language}
    rows.store(user, values, by=by)


@transaction.atomic
def save_organisation(*, organisation: Organisation, changed: Iterable[str], by: User) -> None:
    """Store the `changed` fields alone."""
    if organisation.pk != by.organisation_id:
        raise PermissionDenied(_("This record belongs to another organisation."))
    settings.change(values={name: getattr(organisation, name) for name in changed}, by=by)
