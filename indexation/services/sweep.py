"""The eligibility sweep. It runs the rule only where the stored verdict may no longer be true.

Whatever changes a clause, a contract or a figure refreshes or expires the verdicts that rest on it,
and each verdict says through which day it holds. Only the others are fanned out.
"""

import gc
from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet

from contracts.models import Contract
from core.jobs.registry import Batch
from indexation.models import Outcome, Verdict
from indexation.selectors.yearly_worth import marks
from indexation.services.verdicts import expire_verdicts, refresh_verdicts

CHUNK = 2000


def _holding(on: date) -> QuerySet[Verdict]:
    return Verdict.objects.filter(checked_on__lte=on, holds_until__gte=on)


def expire_repriced(batch: Batch) -> None:
    """The amount at stake follows rates and orders, which change without a new verdict."""
    priced = _holding(batch.on).exclude(priced_from="").order_by("contract_id")
    rows, last = priced.values_list("contract", "contract__rates_version", "priced_from"), 0
    while chunk := list(rows.filter(contract__gt=last)[:CHUNK]):
        now = marks({pk: version for pk, version, _mark in chunk}, batch.on)
        if moved := [pk for pk, _version, mark in chunk if mark != now[pk]]:
            expire_verdicts(moved)
        last = chunk[-1][0]


def doubtful_contracts(on: date) -> QuerySet[Contract]:
    """One that has ended gets a last visit, which closes its alerts."""
    over = Q(outcome=Outcome.NOT_IN_FORCE, contract__ends_on__lt=on, next_review_on=None)
    settled = _holding(on) | Verdict.objects.filter(over)
    return Contract.objects.filter(
        ~Exists(settled.filter(contract=OuterRef("pk"))), clause__isnull=False
    )


def check_contracts(batch: Batch) -> None:
    # A batch's objects all live until it ends, so collecting garbage meanwhile is wasted time.
    gc.disable()
    try:
        refresh_verdicts(batch.ids, batch.on, counts=batch.counts)
    finally:
        gc.enable()
