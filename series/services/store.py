"""The only way into the store of figures."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import events
from core.approvals import descriptions
from core.approvals.descriptions import Description
from core.figures import Figure
from core.models import User
from core.periods import first_day
from series.models import NO_BASE, Entry, Evidence, Market, Series, Source, StoredFigure
from series.rules.observations import Observation
from series.selectors.figures import Key, entries, versions
from series.services.approval import by_two, changes_figures, named
from series.services.checks import faults, places_of
from series.services.listeners import Change, Revision, announce
from series.services.permissions import require_writer


@dataclass(frozen=True, slots=True)
class Origin:
    source: str
    by: User | None = None
    note: str = ""
    evidence: Evidence | None = None


def key_of(figure: Observation) -> Key:
    return figure.day, figure.base or NO_BASE


def lock(series: Series) -> None:
    """Writers of one series take turns. NO KEY lets contracts go on referring to it."""
    Series.objects.select_for_update(no_key=True).get(pk=series.pk)


def entry_for(figure: Observation, history: Sequence[Figure]) -> Entry | None:
    """What the figure adds to its stored versions; None where it adds nothing."""
    if not history:
        return Entry.FIRST
    current, day = history[-1], figure.published_on
    if day is None:
        return None if figure.value == current.value else Entry.REVISION
    if figure.value == current.value:
        dated = current.published_known and current.published_on == day
        # The value may have come out, been revised and been restored.
        earlier = any(old.value == figure.value and old.published_on == day for old in history[:-1])
        return None if dated or earlier else Entry.DATING
    if current.published_known and current.published_on and day < current.published_on:
        same = [old for old in history if old.value == figure.value]
        if same:
            return None if any(old.published_on == day for old in same) else Entry.DATING
    return Entry.REVISION


def _dated(series: Series, figure: Observation, history: Sequence[Figure]) -> tuple[date, bool]:
    if figure.published_on:
        return figure.published_on, True
    today = timezone.localdate()
    if history:
        # A revision is dated when first seen, and never before what it revises.
        return max(today, history[-1].published_on or date.min), True
    day = series.usual_release_on(figure.day)
    if figure.day <= today < day:
        day = today  # it has come out early
    # An NBP table is dated by the day on which it appears.
    return day, series.market == Market.POLAND


def _check(series: Series, figures: Sequence[Observation]) -> None:
    seen: dict[tuple[Key, date | None], Observation] = {}
    for figure in figures:
        found = faults(series, figure)
        if seen.setdefault((key_of(figure), figure.published_on), figure).value != figure.value:
            found["period"] = _("This period is given twice, with different values.")
        if found:
            where = f"{series.code}, {figure.period}: " if len(figures) > 1 else ""
            raise ValidationError({field: where + text for field, text in found.items()})


def _unsaved(series: Series, figures: Sequence[Observation], origin: Origin) -> list[StoredFigure]:
    since, until = figures[0].day, figures[-1].day
    known = versions(series, since, until)
    numbers = {
        (period, base): number
        for period, base, number in entries(series, since, until).values_list(
            "period", "base", "number"
        )
    }
    rows, now = [], timezone.now()
    for figure in figures:
        key = key_of(figure)
        history = known.setdefault(key, [])
        if (entry := entry_for(figure, history)) is None:
            continue
        day, is_known = _dated(series, figure, history)
        if entry != Entry.DATING:
            history.append(Figure(series.code, figure.period, figure.value, None, day, is_known))
        elif figure.value == history[-1].value:
            history[-1] = replace(history[-1], published_on=day, published_known=True)
        numbers[key] = numbers.get(key, 0) + 1
        rows.append(
            StoredFigure(
                organisation_id=series.organisation_id,
                series=series,
                period=key[0],
                base=key[1],
                number=numbers[key],
                entry=entry,
                value=figure.value,
                places=places_of(figure.value),
                published_on=day,
                published_known=is_known,
                source=origin.source,
                note=origin.note[:200],
                evidence=origin.evidence,
                by=origin.by,
                recorded_at=now,
            )
        )
    return rows


def _change(series: Series, rows: Sequence[StoredFigure]) -> Change:
    known = versions(series, rows[0].period, rows[-1].period)
    added, revisions, dated = [], [], []
    for row in rows:
        history = known[row.period, row.base]
        if row.entry == Entry.FIRST:
            added.append(history[0])
        elif row.entry == Entry.DATING:
            dated.append(history[-1])
        else:
            at = [figure.id for figure in history].index(row.pk)
            revisions.append(Revision(tuple(history[:at]), history[at]))
    return Change(series, tuple(added), tuple(revisions), tuple(dated))


def append(series: Series, observations: Iterable[Observation], origin: Origin) -> Change:
    """For services, which open the transaction, check the role and announce the change."""
    figures = sorted(
        (
            replace(figure, period=series.period_of(figure.day))
            if isinstance(figure.period, date)
            else figure
            for figure in observations
        ),
        key=lambda figure: (key_of(figure), figure.published_on or date.min),
    )
    if not figures:
        return Change(series)
    _check(series, figures)
    lock(series)
    rows = StoredFigure.objects.bulk_create(_unsaved(series, figures, origin), batch_size=500)
    if not rows:
        return Change(series)
    change = _change(series, rows)
    changes_figures(series, origin.by)
    if not series.is_official:
        counts = {"added": len(change.added), "revised": len(change.revisions)}
        events.record(series, "series.stored", by=origin.by, **counts)
    return change


def store_figures(
    *,
    series: Series,
    observations: Iterable[Observation],
    by: User | None,
    source: str = Source.TYPED,
    note: str = "",
) -> Change:
    """All or nothing, and twice is harmless. A different value becomes a revision.

    In an organisation's own index, a figure that names no base is on the series' current one.
    """
    if not series.is_official:
        observations = [replace(item, base=item.base or series.base) for item in observations]
    return _store(series=series, figures=list(observations), by=by, source=source, note=note)


def _describe_figures(
    *, series: Series, figures: list[Observation], **_rest: object
) -> Description:
    known, lines = versions(series), []
    for figure in figures:
        period = series.period_of(figure.day)
        old: list[object] = []
        if history := known.get((first_day(period), figure.base or NO_BASE)):
            old = [history[-1].value, history[-1].published_on]
        new = [figure.value, *([figure.published_on] if figure.published_on else [])]
        lines.append(descriptions.Change(named(period, figure.base), old, new))
    return Description(series, lines)


@by_two("series.store", gettext_lazy("Enter or correct figures"), _describe_figures)
@transaction.atomic
def _store(
    *, series: Series, figures: list[Observation], by: User | None, source: str, note: str
) -> Change:
    require_writer(by, series.organisation_id)
    origin = Origin(Source.MADE_UP if series.is_made_up else source, by, note)
    change = append(series, figures, origin)
    announce([change])
    return change


def _describe_withdrawal(
    *, series: Series, period: date, base: int | None, reason: str, by: User
) -> Description:
    history = versions(series, period, period).get((period, base or NO_BASE))
    figure = descriptions.Change(
        named(series.period_of(period), base), history and history[-1].value
    )
    return Description(series, [figure, descriptions.Change(gettext_lazy("reason"), None, reason)])


@by_two("series.withdraw", gettext_lazy("Withdraw a figure"), _describe_withdrawal)
@transaction.atomic
def withdraw_figure(
    *, series: Series, period: date, base: int | None, reason: str, by: User
) -> None:
    """For a figure that should never have been entered. What was signed on it keeps its copy."""
    require_writer(by, series.organisation_id)
    if not reason.strip():
        raise ValidationError({"reason": _("Say why the figure is withdrawn.")})
    lock(series)
    history = versions(series, period, period).get((period, base or NO_BASE))
    if not history:
        raise ValidationError(_("There is no such figure, or it has already been withdrawn."))
    last = entries(series, period, period).filter(base=base or NO_BASE).reverse()[0]
    StoredFigure.objects.create(
        organisation_id=series.organisation_id,
        series=series,
        period=period,
        base=last.base,
        number=last.number + 1,
        entry=Entry.WITHDRAWAL,
        value=history[-1].value,
        places=places_of(history[-1].value),
        published_on=timezone.localdate(),
        published_known=True,
        source=Source.TYPED,
        note=reason.strip()[:200],
        by=by,
    )
    changes_figures(series, by)
    if not series.is_official:
        name = str(history[-1].period)
        events.record(series, "series.withdrawn", by=by, name=name, reason=reason)
    announce([Change(series, revisions=(Revision(tuple(history), None),))])
