"""The breaks of a lane on a day."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import lru_cache

from django.db.models import Case, Exists, OuterRef, QuerySet, When

from contracts.selectors import standing_rates
from contracts.selectors.rates import amount_in_force
from core.money import trimmed
from core.tables import folded
from freight.models import CardLine, Carriage
from freight.rules.card import Basis, Break

_LANES_KEPT = 20_000

Key = tuple[int, str]  # a contract's id, and a lane


@lru_cache(maxsize=_LANES_KEPT)
def lane_key(origin: str, destination: str) -> str:
    """Places match whatever their case, accents and punctuation."""
    return " > ".join(folded(place) or place for place in (origin, destination))


def card_lines() -> QuerySet[CardLine]:
    """Each with `rate`, its item's rate on the day the line starts."""
    rate = amount_in_force("item_id", OuterRef("starts_on"))
    return CardLine.objects.annotate(rate=rate)  # type: ignore[no-redef]


def with_rate_today(lines: QuerySet[CardLine], today: date) -> QuerySet[CardLine]:
    """Gives each `rate_today`, as amended. None for a line that is replaced or yet to start."""
    later = CardLine.objects.filter(
        contract=OuterRef("contract"),
        lane=OuterRef("lane"),
        starts_on__gt=OuterRef("starts_on"),
        starts_on__lte=today,
    )
    in_force = When(~Exists(later), starts_on__lte=today, then=amount_in_force("item_id", today))
    return lines.annotate(rate_today=Case(in_force))


class Cards:
    """Lanes of rate cards, read in two queries for a whole batch of shipments."""

    def __init__(self) -> None:
        self._lines: dict[Key, list[CardLine]] = {}
        self._rates: dict[int, list[tuple[date, Decimal]]] = {}
        self._breaks: dict[tuple[Key, date], list[Break]] = {}

    def load(self, shipments: Iterable[tuple[int, Carriage]]) -> None:
        """Takes pairs of a contract's id and what is carried under it."""
        if len(self._lines) + len(self._breaks) > _LANES_KEPT:
            self._lines, self._rates, self._breaks = {}, {}, {}
        wanted = {(pk, lane_key(one.origin, one.destination)) for pk, one in shipments if one.lane}
        if not (lacking := wanted - self._lines.keys()):
            return
        self._lines |= {key: [] for key in lacking}
        lines = CardLine.objects.filter(
            contract__in={pk for pk, _ in lacking}, lane__in={lane for _, lane in lacking}
        )
        for line in lines.order_by():
            if (line.contract_id, line.lane) in lacking:
                self._lines[line.contract_id, line.lane].append(line)
        rates = defaultdict(list)
        stored = standing_rates().filter(item__in=lines.values("item"))
        for item_id, starts_on, amount in stored.values_list("item", "starts_on", "amount"):
            rates[item_id].append((starts_on, trimmed(amount, 2)))
        self._rates |= rates

    def breaks(self, contract_id: int, carriage: Carriage, on: date) -> list[Break]:
        key = contract_id, lane_key(carriage.origin, carriage.destination)
        if (key, on) not in self._breaks:
            self._breaks[key, on] = self._in_force(self._lines.get(key, []), on)
        return self._breaks[key, on]

    def _in_force(self, lines: list[CardLine], on: date) -> list[Break]:
        latest = max((line.starts_on for line in lines if line.starts_on <= on), default=None)
        found = []
        for line in lines:
            rates = [rate for since, rate in self._rates.get(line.item_id, ()) if since <= on]
            if line.starts_on == latest and rates:
                bound = trimmed(line.from_quantity)
                found.append(Break(Basis(line.basis), bound, rates[-1], line.minimum))
        return found
