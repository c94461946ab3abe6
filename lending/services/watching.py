"""Keeps an agreement's deadlines and alerts true to its records: at each change, and nightly."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from datetime import date

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from core.alerts import raising
from lending.models import Agreement, Collateral, Deadline, DeadlineStatus, FacilityStatus
from lending.rules.deadlines import OF_SECURITY, Duty
from lending.rules.duties import Implied, ItemFile, implied
from lending.selectors import evidence, security_findings
from lending.selectors.exposure import Weighing, with_security

_FOLLOWING = ["start_on", "due_on", "amount", "status", "met_on"]


def watched(on: date) -> QuerySet[Agreement]:
    pledged = Collateral.objects.filter(agreement=OuterRef("pk"), released_on=None)
    waiting = Deadline.objects.filter(agreement=OuterRef("pk"), status=DeadlineStatus.OPEN)
    return Agreement.objects.filter(Exists(pledged) | Exists(waiting))


def discharged_on(agreement: Agreement) -> date | None:
    """When the last of its facilities came to an end, if all have."""
    facilities = agreement.facilities.all()
    if any(one.status != FacilityStatus.FINISHED for one in facilities):
        return None
    return max((one.posted_on or one.in_force_on for one in facilities), default=None)


def _file(row: Collateral, deadlines: Sequence[Deadline]) -> ItemFile:
    paid: defaultdict[int | None, dict[date, date]] = defaultdict(dict)
    for one in deadlines:
        # What the bank itself paid needs no proof.
        if one.duty == Duty.PREMIUM and one.met_on and not one.costs_id:
            paid[one.policy_id][one.due_on] = one.met_on
    return ItemFile(
        item=row.item,
        policies=[policy.file(paid[policy.pk]) for policy in row.policies.all()],
        reports_on=evidence.reports_on(row),
        revaluation_requested_on=row.revaluation_requested_on,
    )


def _new(row: Collateral, one: Implied) -> Deadline:
    return Deadline(
        organisation_id=row.organisation_id,
        agreement_id=row.agreement_id,
        collateral=row,
        key=one.key,
        duty=one.duty,
        policy_id=one.policy_id,
        loss_id=one.loss_id,
    )


def _follow(deadline: Deadline, met_on: date | None, has_lapsed: bool) -> None:
    if not deadline.decided_by_id:
        unmet = DeadlineStatus.LAPSED if has_lapsed else DeadlineStatus.OPEN
        deadline.status, deadline.met_on = DeadlineStatus.MET if met_on else unmet, met_on


def _bring_up_to_date(agreement: Agreement, deadlines: list[Deadline], on: date) -> None:
    """In memory. New deadlines are added to the list."""
    ended_on = discharged_on(agreement)
    term_ends_on = max((one.maturity_on for one in agreement.facilities.all()), default=date.max)
    released = {row.pk for row in agreement.collateral.all() if row.released_on}

    entered = [one for one in deadlines if not one.key]
    met = evidence.met_on(agreement, entered, on)
    for one in entered:
        is_over = bool(ended_on) or one.collateral_id in released
        _follow(one, met.get(one.pk), is_over and one.duty in OF_SECURITY)

    stored = {(one.collateral_id, one.key): one for one in deadlines if one.key}
    for row in agreement.collateral.all():
        over_on = min(filter(None, (ended_on, row.released_on)), default=None)
        for wanted in implied(_file(row, deadlines), term_ends_on=term_ends_on, on=on):
            deadline = stored.pop((row.pk, wanted.key), None)
            if deadline is None:
                if over_on and wanted.due_on >= over_on:
                    continue
                deadlines.append(deadline := _new(row, wanted))
            deadline.start_on, deadline.due_on = wanted.start_on, wanted.due_on
            deadline.amount = wanted.amount
            _follow(deadline, wanted.met_on, over_on is not None)
    for one in stored.values():
        _follow(one, None, True)


def _state(deadline: Deadline) -> list[object]:
    return [getattr(deadline, name) for name in _FOLLOWING]


def _locked(ids: Collection[int]) -> QuerySet[Agreement]:
    rows = Agreement.objects.select_for_update(no_key=True, of=["self"])
    return rows.filter(pk__in=ids).order_by("pk")


@transaction.atomic
def watch(*, ids: Collection[int], on: date) -> dict[str, int]:
    agreements = list(with_security(_locked(ids).select_related("customer")))
    by_agreement, before = defaultdict(list), {}
    for one in Deadline.objects.filter(agreement__in=ids):
        by_agreement[one.agreement_id].append(one)
        before[one.pk] = _state(one)
    for agreement in agreements:
        _bring_up_to_date(agreement, by_agreement[agreement.pk], on)

    deadlines = [one for group in by_agreement.values() for one in group]
    changed = [one for one in deadlines if one.pk and _state(one) != before[one.pk]]
    Deadline.objects.bulk_update(changed, _FOLLOWING, batch_size=100)
    new = Deadline.objects.bulk_create([one for one in deadlines if not one.pk], batch_size=500)

    weighing, found = Weighing(on), list[raising.Finding]()
    for agreement in agreements:
        own = by_agreement[agreement.pk]
        found += security_findings.of_deadlines(agreement, own, on)
        if not discharged_on(agreement):
            found += security_findings.of_collateral(
                agreement, weighing.coverage(agreement), own, on
            )
    alerts = raising.sync(Agreement, ids, kinds=security_findings.KINDS, findings=found)
    return {"deadlines": len(new), **alerts}


@contextmanager
def changing(agreement_id: int) -> Iterator[None]:
    """One change under the agreement's lock, with all that follows from it."""
    with transaction.atomic():
        _locked([agreement_id]).get()
        yield
        watch(ids=[agreement_id], on=timezone.localdate())
