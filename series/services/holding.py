"""Pulled figures that jump implausibly wait for an administrator instead of being used."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max, Min
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.approvals.descriptions import Change, Description
from core.dates import Month
from core.models import Role, User
from series.models import NO_BASE, HeldFigure, Series
from series.rules.observations import Observation
from series.selectors.figures import standing_entries, versions
from series.services.approval import by_two, changes_figures, named
from series.services.checks import places_of
from series.services.listeners import announce
from series.services.permissions import require_writer
from series.services.plausibility import is_jump
from series.services.store import Origin, append, lock
from series.services.watch import sync_held_alerts

Suspect = tuple[Observation, Decimal]  # and the value that it is too far from


def _stored_around(series: Series, base: int, first: date, last: date) -> dict[date, Decimal]:
    """The stored values of a span, with the nearest on each side."""
    rows = standing_entries().filter(series=series, base=base)
    since = rows.filter(period__lt=first).aggregate(day=Max("period"))["day"] or first
    until = rows.filter(period__gt=last).aggregate(day=Min("period"))["day"] or last
    found = versions(series, since, until)
    return {day: history[-1].value for (day, on), history in found.items() if on == base}


def sift(series: Series, figures: Sequence[Observation]) -> tuple[list[Observation], list[Suspect]]:
    """Compares each figure, all on one base, with its stored value or its nearest neighbour."""
    pulled = {figure.day: figure for figure in figures}
    base = figures[0].base or NO_BASE
    stored = _stored_around(series, base, min(pulled), max(pulled))
    doubted = set(
        HeldFigure.objects.filter(series=series, base=base)
        .exclude(state=HeldFigure.State.ACCEPTED)
        .values_list("period", flat=True)
    )
    believed, suspects = [], []
    neighbour = min(stored.items(), default=None)
    for day in sorted(pulled.keys() | stored.keys()):
        if day in stored:
            neighbour = day, stored[day]
        if (figure := pulled.get(day)) is None:
            continue
        if neighbour:
            months = max(abs(Month.of(day).months_since(Month.of(neighbour[0]))) - 1, 0)
            # A run of held figures must not earn the allowance of a long gap.
            in_doubt = any(neighbour[0] < period <= day for period in doubted)
            if is_jump(series.kind, figure.value, neighbour[1], 0 if in_doubt else months):
                suspects.append((figure, neighbour[1]))
                doubted.add(day)
                continue
        believed.append(figure)
        neighbour = day, figure.value
    return believed, suspects


def not_yet_held(series: Series, suspects: Sequence[Suspect]) -> list[Suspect]:
    if not suspects:
        return []
    held = set(HeldFigure.objects.filter(series=series).values_list("period", "base", "value"))
    return [
        (figure, other)
        for figure, other in suspects
        if (figure.day, figure.base or NO_BASE, figure.value) not in held
    ]


def hold(series: Series, suspects: Sequence[Suspect], origin: Origin) -> None:
    for figure, other in suspects:
        revises = (figure.day, figure.base or NO_BASE) in versions(series, figure.day, figure.day)
        HeldFigure.objects.create(
            organisation_id=series.organisation_id,
            series=series,
            base=figure.base or NO_BASE,
            period=figure.day,
            value=figure.value,
            places=places_of(figure.value),
            published_on=timezone.localdate() if revises else figure.published_on,
            compared_with=other,
            source=origin.source,
            evidence=origin.evidence,
        )


def drop_superseded(series: Series, believed: Sequence[Observation]) -> None:
    """The publisher has since given a believable value for the period."""
    mended = {(figure.day, figure.base or NO_BASE) for figure in believed}
    waiting = HeldFigure.objects.filter(series=series, state=HeldFigure.State.WAITING)
    if ids := [held.pk for held in waiting if (held.period, held.base) in mended]:
        waiting.filter(pk__in=ids).update(state=HeldFigure.State.REJECTED)


def _describe(*, series: Series, ids: Sequence[int], accept: bool, by: User) -> Description:
    state = HeldFigure.State.ACCEPTED if accept else HeldFigure.State.REJECTED
    lines = [
        Change(
            [named(held.month_or_day, held.base), held.exact], HeldFigure.State(held.state), state
        )
        for held in HeldFigure.objects.filter(series=series, pk__in=ids).select_related("series")
    ]
    return Description(series, lines)


@by_two("series.decide-held", gettext_lazy("Decide on held figures"), _describe)
@transaction.atomic
def decide_held(*, series: Series, ids: Sequence[int], accept: bool, by: User) -> int:
    """A rejected value stays out however often the publisher sends it again."""
    require_writer(by, series.organisation_id, Role.ADMINISTRATOR)
    lock(series)
    waiting = HeldFigure.objects.filter(series=series, state=HeldFigure.State.WAITING, pk__in=ids)
    chosen = list(waiting.order_by("pk"))
    if not chosen:
        raise ValidationError(_("Choose at least one figure that is still waiting."))
    changes_figures(series, by)
    changes = []
    for held in chosen if accept else []:
        figure = Observation(held.period, held.exact, held.base or None, held.published_on)
        changes.append(append(series, [figure], Origin(held.source, by, evidence=held.evidence)))
    state = HeldFigure.State.ACCEPTED if accept else HeldFigure.State.REJECTED
    waiting.update(state=state, decided_by=by)
    announce(changes)
    sync_held_alerts()
    return len(chosen)
