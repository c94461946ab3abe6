"""Keeping a proposal, and the second person's decision."""

import json
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, transaction
from django.db.models import Model
from django.utils import timezone
from django.utils.translation import gettext as _

from core import errors, events
from core.alerts import raising
from core.approvals.guard import GUARDED, address_of
from core.approvals.hooks import alerts
from core.approvals.models import Proposal, Status
from core.models import Organisation, Role, User


def _log(subject: Model, code: str, proposal: Proposal, by: User, **values: object) -> None:
    events.record(subject, f"approvals.{code}", by=by, title_text=proposal.english_title, **values)


def _alert(kind: str, proposal: Proposal, by: User, assignee_id: int | None = None) -> None:
    finding = raising.Finding(
        kind=kind,
        organisation_id=proposal.organisation_id,
        subject_id=proposal.pk,
        subject_name=proposal.subject_name,
        values={"name": str(by), "title_text": proposal.english_title, "reason": proposal.reason},
        link=proposal.get_absolute_url(),
        assignee_id=assignee_id,
    )
    raising.raise_once(Proposal, [finding])


@transaction.atomic
def submit(proposal: Proposal) -> Proposal:
    """Keep the proposal of a `NeedsApproval`, or give the same one that already waits."""
    try:
        with transaction.atomic():
            proposal.save()
    except IntegrityError:
        same = Proposal.objects.filter(organisation=proposal.organisation_id)
        return same.filter(fingerprint=proposal.fingerprint).latest("pk")
    _log(proposal, "proposed", proposal, proposal.proposed_by)
    _alert(alerts.WAITING, proposal, proposal.proposed_by)
    return proposal


def propose(key: str, /, *, by: User, **arguments: Any) -> Proposal:
    """Ask a second person for a call of the guarded service, whatever the organisation requires."""
    guarded = GUARDED[key]
    stored = guarded.stored(arguments)
    guarded.try_out(stored, by)
    return submit(guarded.proposal(stored, by))


def _waiting(proposal: Proposal, by: User) -> Proposal:
    if proposal.organisation_id != by.organisation_id:
        raise PermissionDenied(_("This record belongs to another organisation."))
    # One decision at a time, so that each of two proposals on one record sees the other's effect.
    Organisation.objects.select_for_update(no_key=True).get(pk=by.organisation_id)
    proposal = Proposal.objects.get(pk=proposal.pk)
    if not proposal.is_waiting:
        text = _("%(name)s has already decided on this.")
        raise ValidationError(text % {"name": proposal.decided_by})
    return proposal


def _decide(proposal: Proposal, status: Status, by: User) -> None:
    proposal.status, proposal.decided_by, proposal.decided_at = status, by, timezone.now()
    proposal.save()
    raising.close(proposal, kinds=[alerts.WAITING])


def _in_any_order(changes: list[Any]) -> list[str]:
    """PostgreSQL does not keep the order of the stored arguments."""
    return sorted(json.dumps(change, sort_keys=True) for change in changes)


def _carry_out(proposal: Proposal, by: User) -> object:
    guarded, author = GUARDED.get(proposal.action), proposal.proposed_by
    if guarded is None:
        raise ValidationError(_("Ratebook no longer makes this kind of change. Reject it."))
    description, changes = guarded.described(proposal.arguments, author)
    if _in_any_order(changes) != _in_any_order(proposal.changes):
        raise ValidationError(
            _("The record has changed since this was proposed. Reject it, and have it made anew.")
        )
    for subject in (proposal, description.subject):
        if subject is not None and getattr(subject, "organisation_id", subject.pk) is not None:
            _log(subject, "approved", proposal, by, name=str(author))
    try:
        with events.acting(author):
            return guarded.run(proposal.arguments, author)
    except PermissionDenied:
        text = _("%(name)s may no longer make this change. Reject it, and have it made anew.")
        raise ValidationError(text % {"name": author}) from None
    except errors.REFUSALS as error:
        text = _("This can no longer be done: %(why)s")
        raise ValidationError(text % {"why": errors.message(error)}) from error


@transaction.atomic
def approve(*, proposal: Proposal, by: User) -> Proposal:
    """Make the change, in its author's name."""
    by.require(Role(proposal.role))
    proposal = _waiting(proposal, by)
    if proposal.proposed_by_id == by.pk:
        raise ValidationError(_("You entered this, so another person must approve it."))
    proposal.link = address_of(_carry_out(proposal, by)) or proposal.link
    _decide(proposal, Status.APPROVED, by)
    return proposal


@transaction.atomic
def reject(*, proposal: Proposal, reason: str, by: User) -> Proposal:
    """An approver rejects a proposal, or its author takes it back."""
    is_own = proposal.proposed_by_id == by.pk
    by.require(Role.OFFICER if is_own else Role(proposal.role))
    proposal = _waiting(proposal, by)
    proposal.reason = reason.strip()
    if not 0 < len(proposal.reason) <= 500:
        raise ValidationError({"reason": _("Give a reason of up to 500 characters.")})
    _decide(proposal, Status.WITHDRAWN if is_own else Status.REJECTED, by)
    _log(proposal, proposal.status, proposal, by, reason=proposal.reason)
    if not is_own:
        _alert(alerts.REJECTED, proposal, by, proposal.proposed_by_id)
    return proposal
