"""Telling an account's owner, inside the product and by mail."""

from typing import Any

from django.utils import timezone

from core import events
from core.accounts import outbox
from core.accounts.models import Letter, Notice
from core.changes.words import ACCOUNT
from core.models import User
from core.steps import as_json


def tell(user: User, code: str, /, *, by: User | None, also_at: str = "", **values: object) -> None:
    """The sentence gets the login as `name`, unless the values give another."""
    notice = Notice.objects.create(
        user=user,
        code=code,
        values=as_json({"name": user.username} | values),
        by_name=by.username if by else "",
    )
    for address in dict.fromkeys([user.email, also_at]):
        outbox.post(user, Letter.Kind.NOTICE, address, notice)


def log(user: User, code: str, /, *, by: User | None, **values: Any) -> None:
    """An entry in the account's own history. It gets `name` as in `tell`."""
    values = {"name": user.username, ACCOUNT: user.pk} | values
    events.record(user.organisation, code, by=by, **values)


def log_and_tell(user: User, code: str, /, *, by: User | None, **values: Any) -> None:
    log(user, code, by=by, **values)
    tell(user, code, by=by, **values)


def mark_read(*, up_to: int, by: User) -> None:
    """A notice that came after the page was shown stays unread."""
    by.notices.filter(pk__lte=up_to, read_at=None).update(read_at=timezone.now())
