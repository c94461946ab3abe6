"""Contracts that end soon. After its last day, a contract can no longer be recalculated."""

from datetime import date, timedelta

from django.db.models import QuerySet

from contracts.models import Contract
from core.alerts import raising
from core.jobs.registry import Batch
from indexation.services.verdict_alerts import about
from indexation.wording.alert_kinds import ENDING

NOTICE = timedelta(days=60)


def ending_contracts(on: date) -> QuerySet[Contract]:
    return Contract.objects.filter(ends_on__range=(on, on + NOTICE))


def close_others(batch: Batch) -> None:
    batch.count(**raising.close_except(ending_contracts(batch.on), kinds=[ENDING]))


def check_endings(batch: Batch) -> None:
    contracts = ending_contracts(batch.on).filter(pk__in=batch.ids).order_by()
    findings = [
        about(one, ENDING, cause=str(one.ends_on), values={"on": one.ends_on}, due_on=one.ends_on)
        for one in contracts.only("organisation", "number", "title", "responsible", "ends_on")
    ]
    batch.count(**raising.sync(Contract, batch.ids, kinds=[ENDING], findings=findings))
