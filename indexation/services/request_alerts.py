"""Requests that nobody has answered, and signed ones whose figures were revised since."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Q, QuerySet

from core.alerts import raising
from core.alerts.raising import Finding
from core.dates import Month
from core.jobs.registry import Batch
from indexation.models import Recalculation, Status
from indexation.selectors.restated import Restated, restated_by_value
from indexation.wording.alert_kinds import REVISED, UNANSWERED
from series.models import Entry, Frequency, StoredFigure

PATIENCE = timedelta(days=14)
ENTERED_DIFFERS = "indexation.entered-figure-differs"

Successors = dict[int, StoredFigure]
Restatements = dict[int, list[Restated]]


def _successors() -> Successors:
    """By the id of each overtaken entry of a monthly series: the entry that stands in its place."""
    changes = StoredFigure.objects.filter(entry__in=[Entry.REVISION, Entry.WITHDRAWAL])
    changes = changes.filter(series__frequency=Frequency.MONTHLY)
    entries = StoredFigure.objects.filter(
        series__in=changes.values("series"), period__in=changes.values("period")
    ).exclude(entry=Entry.DATING)
    rows = list(entries.select_related("series").order_by("number"))
    last = {(row.series_id, row.period, row.base): row for row in rows}
    return {
        row.pk: now
        for row in rows
        if (now := last[row.series_id, row.period, row.base]).value != row.value
        or now.entry == Entry.WITHDRAWAL
    }


def _in_question(
    on: date, successors: Successors, restated: Restatements
) -> QuerySet[Recalculation]:
    revised = Q(start_figure__in=list(successors)) | Q(end_figure__in=list(successors))
    unanswered = Q(status=Status.SENT, requested_on__lte=on - PATIENCE)
    return Recalculation.objects.filter(
        unanswered | Q(revised, status=Status.AGREED) | Q(pk__in=list(restated))
    )


def requests_in_question(on: date) -> QuerySet[Recalculation]:
    return _in_question(on, _successors(), restated_by_value(Recalculation.objects.all()))


def _about(
    request: Recalculation, kind: str, values: dict[str, object], code: str, cause: str = ""
) -> Finding:
    return Finding(
        kind=kind,
        organisation_id=request.organisation_id,
        subject_id=request.pk,
        subject_name=request.contract.number,
        link=request.get_absolute_url(),
        assignee_id=request.contract.responsible_id,
        values=values,
        code=code,
        cause=cause,
    )


def _findings(
    request: Recalculation, on: date, successors: Successors, restated: Restatements
) -> Iterator[Finding]:
    if request.status == Status.SENT and request.requested_on <= on - PATIENCE:
        code = f"{UNANSWERED}-by-{'them' if request.is_ours else 'us'}"
        values: dict[str, object] = {"number": request.number, "on": request.requested_on}
        yield _about(request, UNANSWERED, values, code=code)
    for one in restated.get(request.pk, ()):
        used, now = one.used, one.now
        cause = (
            str(now.id) if now and now.id else f"{used.series}:{used.period}:{now and now.value}"
        )
        month = Month.of(used.period).first_day
        yield _revised(request, used.series, month, used.value, now.value if now else None, cause)
    if request.status != Status.AGREED or request.end_figure is None:
        return
    # With no wait, one figure can be both the start and the end.
    for figure in {figure for figure in (request.start_figure, request.end_figure) if figure}:
        if row := successors.get(figure.pk):
            value = None if row.entry == Entry.WITHDRAWAL else row.exact
            yield _revised(request, row.series.code, row.period, figure.exact, value, str(row.pk))


def _revised(
    request: Recalculation, series: str, month: date, used: Decimal, now: Decimal | None, cause: str
) -> Finding:
    values: dict[str, object] = {"series": series, "month": month, "used": used, "now": now}
    if request.is_open:
        return _about(request, REVISED, values | {"number": request.number}, ENTERED_DIFFERS, cause)
    code = f"{REVISED}-withdrawn" if now is None else REVISED
    return _about(request, REVISED, values | {"signed_on": request.closed_on}, code, cause)


def close_others(batch: Batch) -> None:
    batch.count(**raising.close_except(requests_in_question(batch.on), kinds=[UNANSWERED, REVISED]))


def check_requests(batch: Batch) -> None:
    changes = _successors(), restated_by_value(Recalculation.objects.filter(pk__in=batch.ids))
    requests = _in_question(batch.on, *changes).filter(pk__in=batch.ids).order_by()
    loaded = requests.select_related("contract", "start_figure", "end_figure").defer("frozen")
    findings = [finding for request in loaded for finding in _findings(request, batch.on, *changes)]
    counts = raising.sync(Recalculation, batch.ids, kinds=[UNANSWERED, REVISED], findings=findings)
    batch.count(**counts)


def request_saved(instance: Recalculation, raw: bool, **kwargs: object) -> None:
    """An answer or a reversal closes the request's alerts at once, not at night."""
    if not raw and not instance.is_open:
        standing = instance.status == Status.AGREED
        raising.close(instance, kinds=[UNANSWERED] if standing else [UNANSWERED, REVISED])
