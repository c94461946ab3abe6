"""Requests that nobody has answered, and signed ones whose figures were revised since."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Q, QuerySet

from core.alerts import raising
from core.alerts.raising import Finding
from core.jobs.registry import Batch
from indexation.models import Recalculation, Status
from indexation.wording.alert_kinds import REVISED, UNANSWERED
from series.models import Entry, Frequency, StoredFigure
from series.selectors.figures import standing_entries

PATIENCE = timedelta(days=14)

Successors = dict[int, StoredFigure]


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


def _mistyped() -> Successors:
    """By the id of each request signed on a figure typed for it: the stored one, if it differs."""
    typed = Recalculation.objects.filter(status=Status.AGREED, end_figure=None)
    entries = standing_entries().filter(
        series__in=typed.values("series"), period__in=typed.values("end_month")
    )
    rows = entries.exclude(entry=Entry.DATING).select_related("series").order_by("number")
    stored: dict[object, StoredFigure] = {
        (row.series_id, row.period, row.base or None): row for row in rows
    }
    used = typed.values_list("pk", "series", "end_month", "frozen__result__end")
    return {
        pk: now
        for pk, series, month, end in used
        if (now := stored.get((series, month, end["base"]))) and now.value != Decimal(end["value"])
    }


def _in_question(on: date, successors: Successors, mistyped: Successors) -> QuerySet[Recalculation]:
    revised = Q(start_figure__in=list(successors)) | Q(end_figure__in=list(successors))
    revised |= Q(pk__in=list(mistyped))
    unanswered = Q(status=Status.SENT, requested_on__lte=on - PATIENCE)
    return Recalculation.objects.filter(unanswered | Q(revised, status=Status.AGREED))


def requests_in_question(on: date) -> QuerySet[Recalculation]:
    return _in_question(on, _successors(), _mistyped())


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
    request: Recalculation, successors: Successors, mistyped: Successors
) -> Iterator[Finding]:
    if request.status == Status.SENT:
        code = f"{UNANSWERED}-by-{'them' if request.is_ours else 'us'}"
        values: dict[str, object] = {"number": request.number, "on": request.requested_on}
        yield _about(request, UNANSWERED, values, code=code)
        return
    # With no wait, one figure can be both the start and the end.
    figures = {figure for figure in (request.start_figure, request.end_figure) if figure}
    pairs = [(figure.exact, successors.get(figure.pk)) for figure in figures]
    if request.pk in mistyped and request.result.end:
        pairs.append((request.result.end.value, mistyped[request.pk]))
    for used, now in pairs:
        if now:
            values = {
                "signed_on": request.closed_on,
                "series": now.series.code,
                "month": now.period,
                "used": used,
                "now": now.exact,
            }
            code = f"{REVISED}-withdrawn" if now.entry == Entry.WITHDRAWAL else REVISED
            yield _about(request, REVISED, values, code=code, cause=str(now.pk))


def close_others(batch: Batch) -> None:
    batch.count(**raising.close_except(requests_in_question(batch.on), kinds=[UNANSWERED, REVISED]))


def check_requests(batch: Batch) -> None:
    changes = _successors(), _mistyped()
    requests = _in_question(batch.on, *changes).filter(pk__in=batch.ids).order_by()
    loaded = requests.select_related("contract", "start_figure", "end_figure").defer("frozen")
    findings = [finding for request in loaded for finding in _findings(request, *changes)]
    counts = raising.sync(Recalculation, batch.ids, kinds=[UNANSWERED, REVISED], findings=findings)
    batch.count(**counts)


def request_saved(instance: Recalculation, raw: bool, **kwargs: object) -> None:
    """An answer or a reversal closes the request's alerts at once, not at night."""
    if not raw and not instance.is_open:
        standing = instance.status == Status.AGREED
        raising.close(instance, kinds=[UNANSWERED] if standing else [UNANSWERED, REVISED])
