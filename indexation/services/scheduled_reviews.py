"""A review that a schedule calls for prepares itself on its day, and waits for a person."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from contracts.models import Contract
from contracts.services import lock_contract
from core import events
from core.alerts import raising
from core.jobs.registry import Batch
from core.money import trimmed
from core.steps import as_json
from indexation.models import OPEN, Clause, Handling, Recalculation, ScheduledReview
from indexation.rules.recalculation import recalculate
from indexation.rules.results import Result
from indexation.rules.watching import Taken, is_undecided, watch_of
from indexation.selectors import clause_of, verdict_on
from indexation.selectors.figures import Figures
from indexation.selectors.standings import Records, watched_facts
from indexation.services.requests import prepare_review
from indexation.services.verdict_alerts import about
from indexation.services.verdicts import refresh_verdicts
from indexation.wording.alert_kinds import REVIEW_FAILED, REVIEWS_PASSED


def contracts_due(on: date) -> QuerySet[Contract]:
    return Contract.objects.filter(verdict__next_review_on__lte=on)


def hold_reviews(batch: Batch) -> None:
    # A check may be run for a day to come, but a review is held only once its day is here.
    on, figures = min(batch.on, timezone.localdate()), Figures()
    for contract in contracts_due(on).filter(pk__in=batch.ids).order_by("pk"):
        with transaction.atomic():
            if clause := clause_of(lock_contract(contract)):
                batch.count(**_Reviews(clause, figures, on).hold())
    refresh_verdicts(batch.ids, on)


class _Reviews:
    """One contract's, under its lock."""

    def __init__(self, clause: Clause, figures: Figures, on: date) -> None:
        self.clause, self.contract, self.on = clause, clause.contract, on
        self.published, self.record = figures.of(clause), Records([clause]).of(clause)
        (self.facts,) = watched_facts([clause], on)
        self.counts: Counter[str] = Counter()

    def hold(self) -> Counter[str]:
        clause = self.clause
        agenda = watch_of(clause.kind).agenda(clause.terms, self.facts, self.record)
        self._pass_over(agenda.past)
        for day in agenda.due:
            if not self._take(day):
                break
        return self.counts

    def _result(self, day: date) -> Result:
        return recalculate(self.clause.terms, replace(self.facts, requested_on=day), self.published)

    def _keep(self, day: date, handling: Handling, **fields: object) -> None:
        values = {"handling": handling, "request": None, "objections": []} | fields
        ScheduledReview.objects.update_or_create(
            organisation_id=self.contract.organisation_id,
            contract=self.contract,
            due_on=day,
            defaults=values,
        )

    def _keep_failed(self, day: date, result: Result) -> None:
        steps = [one.step for one in result.objections]
        self._keep(day, Handling.NOT_QUALIFIED, objections=as_json(steps))

    def _pass_over(self, days: Sequence[date]) -> None:
        """They may have been settled elsewhere, so they get one alert and no request."""
        open_days = []
        for day in days:
            result = self._result(day)
            if result.eligible or is_undecided(result):
                self._keep(day, Handling.PASSED_OVER)
                open_days.append(day)
            else:
                self._keep_failed(day, result)
        if open_days:
            values = {"count": len(open_days), "first_on": open_days[0]}
            events.record(self.contract, REVIEWS_PASSED, by=None, **values)
            finding = about(self.contract, REVIEWS_PASSED, cause=str(days[-1]), values=values)
            raising.raise_once(Contract, [finding])

    def _take(self, day: date) -> bool:
        """Whether the day is done with, so that the next may follow."""
        taken = self.record.reviews.get(day)
        if taken is Taken.OPEN:
            return False
        if request := self._made_by_hand(day):
            self._keep(day, Handling.PREPARED, request=request)
            return not request.is_open
        result = self._result(day)
        if is_undecided(result) or (result.eligible and not self._prepare(day)):
            self.counts["reviews_waiting"] += 1
        elif not result.eligible:
            if taken is None:
                self._fail(day, result)
            return True
        return False

    def _made_by_hand(self, day: date) -> Recalculation | None:
        """The other side's does not count: should we reject it, the review is still to be held."""
        ours = self.contract.recalculations.filter(initiator=self.contract.our_side)
        ours = ours.filter(frozen__result__reviewed_on=day.isoformat()).exclude(closed_on__lt=day)
        return ours.order_by("-number").first()

    def _prepare(self, day: date) -> bool:
        if self.contract.recalculations.filter(status__in=OPEN).exists():
            return False
        # The rates themselves may stand in the way, as with an item of an unknown group.
        if not verdict_on(self.clause, day).calculation.result.eligible:
            return False
        try:
            request = prepare_review(contract=self.contract, on=day)
        except ValidationError:
            # Such as for want of rates. The alert stands, and the contract's page says why.
            return False
        self._keep(day, Handling.PREPARED, request=request)
        raising.close(self.contract, kinds=[REVIEW_FAILED])
        self.counts["reviews_prepared"] += 1
        return True

    def _fail(self, day: date, result: Result) -> None:
        self._keep_failed(day, result)
        values: dict[str, object] = {"on": day}
        if result.measured_percent is not None:
            values["percent"] = trimmed(result.measured_percent)
        events.record(self.contract, REVIEW_FAILED, by=None, **values)
        raising.close(self.contract, kinds=[REVIEW_FAILED])
        finding = about(self.contract, REVIEW_FAILED, cause=str(day), values=values)
        raising.raise_once(Contract, [finding])
        self.counts["reviews_failed"] += 1
