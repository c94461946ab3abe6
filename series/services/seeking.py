"""Finds the agency's own harmonised index, of whose dataset only the indicator is known."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.utils import timezone

from core.dates import Month
from core.tables import folded
from series.models import Feed, Publisher
from series.publishers import CLIENTS, Ambiguous, Dataset, Fault, Query
from series.rules.observations import Observation
from series.selectors.figures import current_figures
from series.services.checks import places_of
from series.services.dialogues import Dialogue, answer
from series.services.planning import spans_from

# Folded words of the catalogue.
_TITLE = "suderinti vartotoju kainu indeksai {base} m 100"
_OTHER_TABLES = ("pastovius mokesciu", "specialioji prekiu")
_MONTHS_COMPARED = 12
_LEAST_IN_COMMON = 3


def sought_beside(feed: Feed) -> Feed | None:
    """The agency's feed that would be preferred to this one of Eurostat, if it were found."""
    if feed.publisher != Publisher.EUROSTAT:
        return None
    waiting = Feed.objects.filter(is_sought=True, is_active=False)
    return waiting.filter(series=feed.series_id, base=feed.base).first()


def overlap_of(feed: Feed) -> dict[date, Decimal]:
    """The last stored year to compare with. Empty where that is too little to tell by."""
    figures = current_figures(feed.series) if feed.series else []
    on_base = [figure for figure in figures if figure.base == feed.base][-_MONTHS_COMPARED:]
    enough = len(on_base) >= _LEAST_IN_COMMON
    return {Month.of(figure.period).first_day: figure.value for figure in on_base if enough}


def _is_candidate(dataset: Dataset, feed: Feed) -> bool:
    text = folded(f"{dataset.title} {dataset.details}")
    named = dataset.code.startswith(f"{feed.dataset}_") or _TITLE.format(base=feed.base) in text
    return named and not any(words in text for words in _OTHER_TABLES)


def _is_same(one: Decimal, other: Decimal) -> bool:
    """But for the rounding of the one with fewer decimals. The portal drops closing zeros."""
    places = max(min(places_of(one), places_of(other)), 1)
    return abs(one - other) <= Decimal(5).scaleb(-places - 1)


def _agrees(figures: Sequence[Observation], stored: Mapping[date, Decimal]) -> bool:
    same = [_is_same(item.value, stored[item.day]) for item in figures if item.day in stored]
    return len(same) >= _LEAST_IN_COMMON and all(same)


def seek(feed: Feed, stored: Mapping[date, Decimal]) -> Dialogue[None]:
    """Puts the feed to use on the dataset that repeats the stored figures, or raises `Fault`."""
    client = CLIENTS[feed.publisher]
    catalogue = yield from answer(client.catalogue)
    candidates = sorted(dataset.code for dataset in catalogue if _is_candidate(dataset, feed))
    if not candidates:
        raise Fault("not_listed", code=feed.dataset)
    for code in candidates:
        figures: list[Observation] = []
        try:
            for first, last in spans_from(client, min(stored), timezone.localdate()):
                page = yield from answer(client.fetch, Query(code, feed.selection), first, last)
                figures += page.figures
        except Ambiguous:
            continue
        if _agrees(figures, stored):
            feed.dataset, feed.is_active, feed.is_sought = code, True, False
            feed.save(update_fields=["dataset", "is_active", "is_sought"])
            return
    raise Fault("disagrees", text=", ".join(candidates))
