"""Adding and changing colleagues, without ever handing an administrator their account."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core import events
from core.accounts import outbox, passwords, selectors
from core.accounts.models import Letter
from core.accounts.services import rows, site
from core.approvals.descriptions import Description, edits
from core.approvals.guard import second_person
from core.models import Organisation, Role, User

_SHOWN = ("username", "email", "first_name", "last_name", "role", "is_active", "is_superuser")


def _under_two_people(*, by: User, **_rest: object) -> bool:
    return rows.locked_organisation(by).requires_two_people


def _describe_new(*, user: User, by: User) -> Description:
    values = {name: getattr(user, name) for name in _SHOWN if getattr(user, name)}
    return Description(by.organisation, edits(user, values, is_new=True), user.username)


@transaction.atomic
@second_person(
    "accounts.add-colleague", _("Add a colleague"), describe=_describe_new, when=_under_two_people
)
def add(*, user: User, by: User) -> User:
    """A proposal keeps no password, so under two people there is no first one."""
    organisation = rows.locked_organisation(by)
    if user.is_superuser:
        site.require_site_administrator(by)
    if not user.password:
        user.set_password(passwords.generated())
    user.awaits_owner = True
    rows.save_unique(user, "username")
    events.record(organisation, "core.added", by=by, name=user.username)
    outbox.post(user, Letter.Kind.WELCOME, user.email)
    return user


def _gives_power(*, user: User, values: Mapping[str, Any], by: User) -> bool:
    """Whether the change could give one person a second account, or an account more rights."""
    if not _under_two_people(by=by):
        return False
    user = User.objects.get(pk=user.pk)
    rank = Role.values.index
    return (
        rank(values.get("role", user.role)) > rank(user.role)
        or any(
            values.get(name) and not getattr(user, name) for name in ("is_active", "is_superuser")
        )
        or (user.awaits_owner and values.get("email", user.email) != user.email)
    )


def _describe_change(*, user: User, values: Mapping[str, Any], by: User) -> Description:
    return Description(by.organisation, edits(user, values), user.username)


def _refuse_lockout(organisation: Organisation, before: list[User]) -> None:
    """An account that is not yet in use may never be, so it cannot stand in for one that is."""
    deciders = selectors.deciders(organisation.pk)
    left = deciders if any(user.is_administrator for user in before) else organisation.users.all()
    if not left.filter(role=Role.ADMINISTRATOR, is_active=True).exists():
        raise ValidationError(
            _("The organisation needs at least one active administrator who has signed in.")
        )
    if organisation.requires_two_people and deciders.count() < min(2, len(before)):
        raise ValidationError(
            _(
                "Nobody would be left to approve. First make another colleague an approver, or "
                "stop requiring two people."
            )
        )


@transaction.atomic
@second_person(
    "accounts.change-colleague",
    _("Change a colleague's account"),
    describe=_describe_change,
    when=_gives_power,
)
def change(*, user: User, values: Mapping[str, Any], by: User) -> None:
    organisation = rows.locked_organisation(by)
    with site.never_left_empty():
        _change(organisation, rows.locked_colleague(user, by), dict(values), by)


def _change(organisation: Organisation, user: User, values: dict[str, Any], by: User) -> None:
    deciders_before, address = list(selectors.deciders(organisation.pk)), user.email
    if values.get("is_superuser"):
        site.require_site_administrator(by)
    if values.get("email", address) != address:
        # The address resets the password and opens single sign-on, so its owner must agree.
        is_offer = user != by and not user.awaits_owner
        values["offered_email"] = values.pop("email") if is_offer else ""
    rows.store(user, values, by=by)
    _refuse_lockout(organisation, deciders_before)
    if user.awaits_owner and user.email != address:
        outbox.post(user, Letter.Kind.WELCOME, user.email)


@transaction.atomic
def answer_offered_email(*, address: str, accept: bool, by: User) -> None:
    """`address` is the one that the owner was shown."""
    user = User.objects.select_for_update(no_key=True).get(pk=by.pk)
    if not address or address != user.offered_email:
        raise ValidationError(_("This address is no longer on offer."))
    rows.store(user, {"offered_email": ""} | ({"email": address} if accept else {}), by=by)
