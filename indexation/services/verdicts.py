"""Keeps the stored verdicts true."""

from collections import Counter
from collections.abc import Collection, Sequence
from datetime import date

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from contracts.models import Contract
from core.dates import EARLIEST_DAY
from core.upserts import upsert
from indexation.models import Clause, Recalculation, ScheduledReview, Verdict
from indexation.selectors import assess
from indexation.selectors.following import clauses_following
from indexation.selectors.yearly_worth import fill_yearly_worth
from indexation.services import verdict_alerts
from series.services.listeners import Change

# With more contracts than this on a series, new figures leave the work to the sweep.
MOST_REFRESHED_AT_ONCE = 1000

_CONTENT = [
    field.name
    for field in Verdict._meta.fields
    if field.name not in ("id", "organisation", "contract", "clause")
]


def _locked(clauses: QuerySet[Clause]) -> list[int]:
    """Whoever writes a verdict holds its clause first, so an older one never lands last."""
    rows = clauses.select_for_update(no_key=True).order_by("pk")
    return list(rows.values_list("contract_id", flat=True))


@transaction.atomic
def refresh_verdicts(
    contract_ids: Collection[int], on: date | None = None, *, counts: Counter[str] | None = None
) -> list[Verdict]:
    """Work out and store the verdicts of up to a few thousand contracts, for today by default.

    Their alerts change in the same transaction, so the two always agree.
    """
    on = on or timezone.localdate()
    clauses = Clause.objects.filter(contract__in=contract_ids)
    verdicts = assess(clauses, on) if _locked(clauses) else []
    fill_yearly_worth(verdicts, on)
    for verdict in verdicts:
        verdict.holds_until = verdict_alerts.hold_until(verdict)
    upsert(verdicts, unique="contract", update=_CONTENT)
    changes = verdict_alerts.sync(contract_ids, verdicts)
    if counts is not None:
        counts.update(changes, reworked=len(verdicts))
    return verdicts


def contract_saved(instance: Contract, created: bool, raw: bool, **kwargs: object) -> None:
    """A contract's dates are inputs to its verdict."""
    if not created and not raw:
        refresh_verdicts([instance.pk])


def request_moved(
    instance: Recalculation, update_fields: Collection[str] | None, **kwargs: object
) -> None:
    """A scheduled review stays due only until its request is closed."""
    if "status" in (update_fields or ()) and ScheduledReview.objects.filter(request=instance):
        refresh_verdicts([instance.contract_id])


@transaction.atomic
def expire_verdicts(contract_ids: Collection[int]) -> None:
    held = _locked(Clause.objects.filter(contract__in=contract_ids))
    Verdict.objects.filter(contract__in=held).update(holds_until=EARLIEST_DAY)


def figures_changed(changes: Sequence[Change]) -> None:
    clauses = clauses_following([one.series for one in changes])
    contract_ids = _locked(clauses)
    if len(contract_ids) > MOST_REFRESHED_AT_ONCE:
        Verdict.objects.filter(clause__in=clauses).update(holds_until=EARLIEST_DAY)
    elif contract_ids:
        refresh_verdicts(contract_ids)
