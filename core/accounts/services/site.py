"""Site administrators, who write the figures that every organisation shares."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core import events
from core.accounts import selectors
from core.accounts.models import Succession
from core.accounts.notices import log_and_tell, tell
from core.accounts.services import rows
from core.approvals.descriptions import Change, Description
from core.approvals.guard import second_person
from core.models import Organisation, User


def _in_office() -> list[User]:
    """Locked, so that two of them cannot each remove the other."""
    holders = User.objects.filter(is_superuser=True, is_active=True).order_by("pk")
    return list(holders.select_for_update(no_key=True))


def require_site_administrator(by: User) -> None:
    if not User.objects.filter(pk=by.pk, is_superuser=True, is_active=True).exists():
        raise PermissionDenied(_("Only the site's administrator may do this."))


def _can_act(holders: list[User]) -> bool:
    return any(holder.is_administrator for holder in holders)


@contextmanager
def never_left_empty() -> Iterator[None]:
    before = _in_office()
    yield
    if _can_act(before) and not _can_act(_in_office()):
        raise ValidationError(_("The site needs a site administrator. Appoint another first."))


def _named(login: str) -> User:
    if user := User.objects.filter(username__iexact=login).first():
        return user
    raise ValidationError({"login": _("No account has this login.")})


@transaction.atomic
def install(*, login: str, by: User | None) -> User:
    """Asks nothing of `by`, which is None for whoever runs the server."""
    user, holders = _named(login), _in_office()
    if user.is_superuser and user.is_active:
        raise ValidationError({"login": _("They are a site administrator already.")})
    if not user.is_administrator or user.awaits_owner:
        text = _("Choose an active administrator of an organisation who has signed in.")
        raise ValidationError({"login": text})
    if user.organisation.is_demo and Organisation.objects.filter(is_demo=False).exists():
        raise ValidationError({"login": _("A demo account cannot keep real figures.")})
    rows.store(user, {"is_superuser": True}, by=by)
    Succession.objects.all().delete()
    _tell_all(holders, "accounts.appointed", user, by)
    return user


@transaction.atomic
def relieve(*, login: str, by: User | None) -> None:
    """Asks nothing of `by`, which is None for whoever runs the server."""
    with never_left_empty():
        if not (user := _named(login)).is_superuser:
            raise ValidationError({"login": _("They are not a site administrator.")})
        rows.store(user, {"is_superuser": False}, by=by)
    _tell_all(_in_office(), "accounts.relieved", user, by)


def _tell_all(holders: list[User], code: str, about: User, by: User | None) -> None:
    for holder in holders:
        tell(holder, code, by=by, name=about.username)
    if by and by.organisation_id != about.organisation_id:
        events.record(by.organisation, code, by=by, name=about.username)


def _describe(*, login: str, by: User) -> Description:
    return Description(by.organisation, [Change(_("Site administrator"), False, True)], login)


@second_person("accounts.appoint", _("Appoint a site administrator"), describe=_describe)
@transaction.atomic
def appoint(*, login: str, by: User) -> None:
    require_site_administrator(by)
    install(login=login, by=by)


@transaction.atomic
def remove(*, login: str, by: User) -> None:
    _in_office()
    require_site_administrator(by)
    relieve(login=login, by=by)


def _require_successor(by: User) -> None:
    if not selectors.may_succeed(User.objects.get(pk=by.pk)):
        raise PermissionDenied(_("Only the organisation that runs the site may do this."))


@transaction.atomic
def ask_to_succeed(*, by: User) -> None:
    holders = _in_office()
    _require_successor(by)
    if selectors.successions().filter(user=by).exists():
        return
    request = Succession.objects.update_or_create(user=by, defaults={"asked_at": timezone.now()})[0]
    due_on = timezone.localdate(request.due_at)
    log_and_tell(by, "accounts.succession-asked", by=by, due_on=due_on)
    for holder in holders:
        tell(holder, "accounts.succession-asked", by=by, name=by.username, due_on=due_on)


@transaction.atomic
def refuse_succession(*, login: str, by: User) -> None:
    require_site_administrator(by)
    user = _named(login)
    if Succession.objects.filter(user=user).delete()[0]:
        log_and_tell(user, "accounts.succession-refused", by=by)


def may_take_over(user: User) -> bool:
    """With no active site administrator, there is nobody to wait for."""
    if not selectors.site_administrators().filter(is_active=True).exists():
        return True
    request = selectors.successions().filter(user=user).first()
    return request is not None and request.due_at <= timezone.now()


def _describe_own(*, by: User) -> Description:
    return _describe(login=by.username, by=by)


def _has_second_person(*, by: User) -> bool:
    """The one who left may have been the only other approver."""
    others = selectors.deciders(by.organisation_id).exclude(pk=by.pk).filter(is_superuser=False)
    return by.organisation.requires_two_people and others.exists()


@second_person(
    "accounts.take-over",
    _("Become site administrator"),
    describe=_describe_own,
    when=_has_second_person,
)
@transaction.atomic
def take_over(*, by: User) -> None:
    _in_office()
    _require_successor(by)
    if not may_take_over(by):
        raise ValidationError(_("Ask first, and wait a week for the site administrators' answer."))
    install(login=by.username, by=by)
