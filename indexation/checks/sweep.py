"""The eligibility sweep. It runs the rule only where the stored verdict may no longer be true.

Whatever changes a clause, a contract or a figure refreshes or expires the verdicts that rest on it,
and each verdict says through which day it holds. A quiet night so costs two reads a chunk.
"""

from datetime import date

from django.db.models import Q, QuerySet

from contracts.models import Contract
from core.jobs.registry import Batch
from indexation.checks.stakes import marks
from indexation.models import Outcome, Verdict
from indexation.services.verdicts import refresh_verdicts


def live_contracts(on: date) -> QuerySet[Contract]:
    """One that has ended gets a last visit, which closes its alerts."""
    over = Q(ends_on__lt=on, verdict__outcome=Outcome.NOT_IN_FORCE)
    return Contract.objects.filter(clause__isnull=False).exclude(over)


def _still_true(contract_ids: list[int], on: date) -> set[int]:
    holding = Verdict.objects.filter(
        contract__in=contract_ids, checked_on__lte=on, holds_until__gte=on
    )
    true, stored, versions = set(), {}, {}
    for pk, mark, version in holding.values_list(
        "contract", "priced_from", "contract__rates_version"
    ):
        true.add(pk)
        if mark:
            stored[pk], versions[pk] = mark, version
    return true - {pk for pk, mark in marks(versions, on).items() if mark != stored[pk]}


def check_contracts(batch: Batch) -> None:
    true = _still_true(batch.ids, batch.on)
    if doubtful := [pk for pk in batch.ids if pk not in true]:
        refresh_verdicts(doubtful, batch.on, counts=batch.counts)
