"""Puts a service under a second person.

    def _describe(*, item, amount, **_rest) -> Description:
        return Description(item.contract, [Change(item.name, old_rate(item), amount, "EUR")])

    @second_person("contracts.set-rate", _("Change a rate"), describe=_describe)
    @transaction.atomic
    def set_rate(*, item, amount, starts_on, by): ...

Where the guard applies, the service is tried and rolled back, so that bad input is refused at once,
and `NeedsApproval` is raised. That undoes the caller's transaction; `core.middleware`
then stores the proposal and answers with its page, or with 202. Outside a request, call `propose`.

On approval the service runs as its author. `describe` is asked again first, and the approval is
refused if it now says anything else. So it must show all that matters, old values included, and
nothing that changes by itself, such as today's date.

Guarded services inside a guarded one need no approval of their own. An action of several steps
therefore takes one service, or only its first guarded step would be proposed.
"""

import hashlib
import inspect
import json
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from core.approvals import arguments
from core.approvals.descriptions import Description, stored_change
from core.approvals.models import Proposal
from core.approvals.replacements import note_replacement
from core.models import Role, User
from core.registry import Registry

P = ParamSpec("P")
R = TypeVar("R")


@dataclass
class Watch:
    needed: bool = False


_watch: ContextVar[Watch | None] = ContextVar("watch", default=None)


class NeedsApproval(Exception):
    """Nothing was saved. `proposal` is unsaved too: `core.approvals.services.submit` keeps it."""

    def __init__(self, proposal: Proposal) -> None:
        super().__init__(_("This change needs the approval of a second person."))
        self.proposal = proposal


@contextmanager
def watching() -> Iterator[Watch]:
    """Guarded services run at once in here, and the watch tells if any needed a second person."""
    outer, watch = _watch.get(), Watch()
    token = _watch.set(watch)
    try:
        yield watch
    finally:
        _watch.reset(token)
        if outer and watch.needed:
            outer.needed = True


def note_need() -> None:
    """Tell the watch that what is being written needs a second person."""
    if watch := _watch.get():
        watch.needed = True


@contextmanager
def approved() -> Iterator[None]:
    """For work that has had its second person."""
    with watching():
        note_need()
        yield


def two_people(*, by: User | None, **_rest: object) -> bool:
    """Commands and pulls have no author."""
    return by is not None and by.organisation.requires_two_people


def address_of(row: object) -> str:
    return str(row.get_absolute_url()) if hasattr(row, "get_absolute_url") else ""


@dataclass(frozen=True)
class Guarded:
    key: str
    title: StrOrPromise
    service: Callable[..., Any]
    describe: Callable[..., Description]
    approver: Role
    drafts: Collection[str]
    template: str

    def with_defaults(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Defaults are stored too, so that a later release cannot change what was proposed."""
        parameters = inspect.signature(self.service).parameters.values()
        defaults = {one.name: one.default for one in parameters if one.default is not one.empty}
        return {**defaults, **given}

    def stored(self, given: Mapping[str, Any]) -> dict[str, Any]:
        wanted = {name: value for name, value in self.with_defaults(given).items() if name != "by"}
        return arguments.dump(wanted, self.drafts)

    def run(self, stored: Mapping[str, Any], by: User) -> Any:
        with approved():
            return self.service(**arguments.load(stored), by=by)

    def described(self, stored: Mapping[str, Any], by: User) -> tuple[Description, list[Any]]:
        with translation.override("en"):
            description = self.describe(**arguments.load(stored), by=by)
            return description, [stored_change(change) for change in description.changes]

    def try_out(self, stored: Mapping[str, Any], by: User) -> None:
        with transaction.atomic():
            self.run(stored, by)
            transaction.set_rollback(True)

    def proposal(self, stored: dict[str, Any], by: User) -> Proposal:
        """Unsaved, for a call that has been tried out."""
        description, changes = self.described(stored, by)
        with translation.override("en"):
            title = str(self.title)
        identity = json.dumps([self.key, by.pk, stored, changes], sort_keys=True)
        return Proposal(
            organisation_id=by.organisation_id,
            action=self.key,
            arguments=stored,
            fingerprint=hashlib.sha256(identity.encode()).hexdigest(),
            role=self.approver,
            english_title=title,
            subject_name=(description.name or str(description.subject))[:300],
            link=address_of(description.subject),
            changes=changes,
            proposed_by=by,
        )


GUARDED: Registry[Guarded] = Registry("services")


def second_person(
    key: str,
    title: StrOrPromise,
    *,
    describe: Callable[..., Description],
    when: Callable[..., bool] = two_people,
    approver: Role = Role.APPROVER,
    drafts: Collection[str] = (),
    only_if_noted: bool = False,
    template: str = "",
) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """`describe` and `when` get the service's arguments, defaults included.

    `key` is stored, so it never changes. `drafts` names the arguments that are rows with unsaved
    edits; a password is never among the edits kept. With `only_if_noted`, the call is proposed only
    if the service calls `note_need`, or a guarded service, on its way. While the proposal waits,
    its page includes `template`, which sees the service's `arguments`.
    """

    def decorate(service: Callable[P, R]) -> Callable[P, R]:
        guarded = Guarded(key, title, service, describe, approver, drafts, template)
        GUARDED.add(key, guarded)

        @wraps(service)
        def checked(*args: P.args, **kwargs: P.kwargs) -> R:
            given: dict[str, Any] = kwargs
            if watch := _watch.get():
                if not (watch.needed or only_if_noted) and when(**guarded.with_defaults(given)):
                    note_need()
                if only_if_noted:
                    note_replacement(describe, **guarded.with_defaults(given))
                return service(*args, **kwargs)
            if not when(**guarded.with_defaults(given)):
                return service(*args, **kwargs)
            stored = guarded.stored(given)
            if only_if_noted:
                with transaction.atomic(), watching() as watch:
                    result = service(*args, **kwargs)
                    if not watch.needed:
                        return result
                    transaction.set_rollback(True)
            else:
                guarded.try_out(stored, given["by"])
            raise NeedsApproval(guarded.proposal(stored, given["by"]))

        return checked

    return decorate
