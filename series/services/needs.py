"""What contracts need is fetched first. Each app says what in its `hooks/needs.py`."""

from collections.abc import Callable, Iterable

from core.registry import Registry
from series.models import Feed, Kind, nbp
from series.services.official import CHECKED_AGAINST

# Each gives the codes of the series that its contracts read. `nbp-ask` is the whole table.
NEEDS: Registry[Callable[[], Iterable[str]]] = Registry("hooks.needs")


def most_needed_first(feeds: Iterable[Feed]) -> list[Feed]:
    """Among equals a retired base comes last, and annual inflation first: it serves alone."""
    needed = {nbp.family_of(code) or code for codes in NEEDS.values() for code in codes()}
    needed |= {CHECKED_AGAINST[code] for code in needed & CHECKED_AGAINST.keys()}

    def rank(feed: Feed) -> tuple[bool, bool, bool, int]:
        is_annual = feed.series is not None and feed.series.kind == Kind.INFLATION
        return feed.code not in needed, bool(feed.base and feed.ends_on), not is_annual, feed.pk

    return sorted(feeds, key=rank)
