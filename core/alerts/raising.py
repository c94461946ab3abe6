"""Raising and closing alerts. All of it may be repeated, or run by two processes at once."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Exists, Model, OuterRef, QuerySet
from django.utils import timezone

from core.alerts.kinds import KINDS
from core.alerts.models import Alert
from core.batches import batched
from core.money import cents
from core.steps import as_json

_IDENTITY = ("subject_id", "kind", "cause", "organisation_id")
_CONTENT = ("level", "subject_name", "code", "values", "link", "due_on", "amount", "currency")
_BATCH = 500
_TOO_LARGE = Decimal(10) ** 13

Identity = tuple[int, str, str, int]


@dataclass(frozen=True, kw_only=True, slots=True)
class Finding:
    """Something that is true of a subject now.

    `cause` tells one occasion from the next (a due's id, the month that a rise is counted from). A
    new cause is a new alert; a dismissed alert stays dismissed while its cause is the same. The
    other fields may change, and the alert follows quietly. Keep today's date out of `values`, or
    every alert is rewritten every night. A shared subject needs a finding for each organisation.
    """

    kind: str
    organisation_id: int
    subject_id: int
    subject_name: str
    cause: str = ""
    values: Mapping[str, object] = field(default_factory=dict)
    # The sentence's code, where it is not the kind's key.
    code: str = ""
    # The path of the page on which to act.
    link: str = ""
    due_on: date | None = None
    amount: Decimal | None = None
    currency: str = ""
    # Who gets the alert when it first appears. After that, people assign it.
    assignee_id: int | None = None


def _identity(finding: Finding) -> Identity:
    return finding.subject_id, finding.kind, finding.cause, finding.organisation_id


def _content(finding: Finding) -> dict[str, Any]:
    amount = None if finding.amount is None else cents(finding.amount)
    return {
        "level": int(KINDS[finding.kind].level),
        "subject_name": finding.subject_name[:300],
        "code": finding.code or finding.kind,
        "values": as_json(finding.values),
        "link": finding.link,
        "due_on": finding.due_on,
        "amount": amount if amount is None or abs(amount) < _TOO_LARGE else None,
        "currency": finding.currency,
    }


def _of(model: type[Model], kinds: Collection[str]) -> QuerySet[Alert]:
    return Alert.objects.filter(subject_type=model._meta.label_lower, kind__in=kinds).order_by()


def _rows(model: type[Model], findings: Iterable[Finding]) -> list[Alert]:
    return [
        Alert(
            subject_type=model._meta.label_lower,
            assignee_id=finding.assignee_id,
            **dict(zip(_IDENTITY, _identity(finding), strict=True)),
            **_content(finding),
        )
        for finding in sorted(findings, key=_identity)
    ]


def sync(
    model: type[Model],
    subject_ids: Collection[int] | None,
    *,
    kinds: Collection[str],
    findings: Iterable[Finding],
) -> dict[str, int]:
    """Say that these, and no others, are now the alerts of these kinds on these subjects.

    None stands for every subject of the model. When nothing has changed this is one read and no
    write. The result suits `batch.count(**...)`.
    """
    wanted = {_identity(finding): finding for finding in findings}
    ids = None if subject_ids is None else set(subject_ids)
    for subject_id, kind, *_rest in wanted:
        if kind not in kinds or (ids is not None and subject_id not in ids):
            raise ValueError(f"{kind} on {subject_id} is outside what is being synchronised")
    stored = _of(model, kinds) if ids is None else _of(model, kinds).filter(subject_id__in=ids)

    gone, changed = [], []
    for pk, *row in stored.filter(closed_at=None).values_list("pk", *_IDENTITY, *_CONTENT):
        identity: Identity = tuple(row[:4])
        finding = wanted.pop(identity, None)
        if finding is None:
            gone.append(pk)
        elif list(_content(finding).values()) != row[4:]:
            changed.append(finding)
    raised = _write(model, stored, wanted, changed, gone) if wanted or changed or gone else 0
    return {"raised": raised, "closed": len(gone)}


@transaction.atomic
def _write(
    model: type[Model],
    stored: QuerySet[Alert],
    raised: dict[Identity, Finding],
    changed: list[Finding],
    gone: list[int],
) -> int:
    """Returns how many alerts appeared, leaving out dismissed ones and another sweep's."""
    now = timezone.now()
    # Locking and inserting in one order keeps two sweeps from deadlocking.
    rows = stored.select_for_update().order_by("pk")
    returned, appeared = [], len(raised)
    for pk, closed_at, dismissed_at, *identity in rows.values_list(
        "pk", "closed_at", "dismissed_at", *_IDENTITY
    ):
        if tuple(identity) in raised:
            if closed_at:
                returned.append(pk)
            if dismissed_at or not closed_at:
                appeared -= 1
    Alert.objects.bulk_create(
        _rows(model, [*raised.values(), *changed]),
        batch_size=_BATCH,
        update_conflicts=True,
        unique_fields=["subject_type", *_IDENTITY],
        update_fields=_CONTENT,
    )
    for batch in batched(returned, _BATCH):
        Alert.objects.filter(pk__in=batch).update(
            closed_at=None, raised_at=now, noticed_at=None, snoozed_until=None
        )
    for batch in batched(gone, _BATCH):
        Alert.objects.filter(pk__in=batch, closed_at=None).update(closed_at=now)
    return appeared


def raise_once(model: type[Model], findings: Iterable[Finding]) -> None:
    """Alerts of things that happened. They stay until dismissed or `close`d, and never return."""
    Alert.objects.bulk_create(_rows(model, findings), batch_size=_BATCH, ignore_conflicts=True)


def close(subject: Model, *, kinds: Collection[str], cause: str | None = None) -> None:
    """For a service that has just removed the cause, or is about to delete the subject."""
    alerts = _of(type(subject), kinds).filter(subject_id=subject.pk, closed_at=None)
    (alerts if cause is None else alerts.filter(cause=cause)).update(closed_at=timezone.now())


def close_except(subjects: QuerySet[Any], *, kinds: Collection[str]) -> dict[str, int]:
    """Close the alerts of subjects that a sweep no longer visits: call it in `Job.prepare`."""
    alerts = _of(subjects.model, kinds).filter(closed_at=None)
    visited = subjects.filter(pk=OuterRef("subject_id"))
    return {"closed": alerts.filter(~Exists(visited)).update(closed_at=timezone.now())}
