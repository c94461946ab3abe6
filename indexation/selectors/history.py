"""What has been recalculated, settled and ordered under a contract so far."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import Exists, OuterRef, QuerySet
from django.db.models.functions import Coalesce

from contracts.models import Amendment, Contract, Order, Rate
from contracts.selectors import Taken, standing_rates, taken
from core import codec
from core.dates import DAY, Month
from core.money import ZERO
from indexation.models import Clause, Settlement, Status
from indexation.rules.rounds import AgreedRate, Round, Settled, rounds
from indexation.rules.terms import Carried, KeptValue, Unanswered


def typed_amendments() -> QuerySet[Amendment]:
    """Those that stand, with their answers, and `moves_indexed` for one that set such a rate."""
    indexed = Rate.objects.filter(amendment=OuterRef("pk"), item__is_indexed=True)
    typed = Amendment.objects.filter(domain="", reversal=None).select_related("settlement")
    return typed.annotate(moves_indexed=Exists(indexed)).order_by("number")


def _month(day: date | None) -> Month | None:
    return Month.of(day) if day else None


def _carried(data: object) -> Carried | None:
    return codec.restore(Carried, data) if data else None


def _typed_events(clause: Clause) -> Iterator[Settled | Unanswered]:
    for one in clause.contract.typed_amendments:  # type: ignore[attr-defined]
        if (answer := getattr(one, "settlement", None)) is None:
            # The clause's own history may name this very amendment as the last recalculation.
            is_asked = one.moves_indexed and clause.rule.takes_requests(clause.terms)
            if is_asked and one.signed_on != clause.earlier_signed_on:
                yield Unanswered(one.pk, one.number, one.signed_on)
        elif answer.settles_recalculation:
            keeps_start = answer.keeps_start and clause.rule.has_start_index
            yield Settled(one.signed_on, _month(answer.index_month), one.pk, keeps_start, True)


def rounds_of(clause: Clause, signed: Iterable[Settled], before: int | None = None) -> list[Round]:
    """`clause` comes from `with_previous`. `before` leaves out that amendment and later ones."""
    events = [*signed, *_typed_events(clause)]
    if earlier := clause.earlier:
        events.append(
            Settled(earlier.signed_on, earlier.index_month, count=clause.earlier_count or 1)
        )
    if not events:
        return [Round()]
    first_month = clause.rule.first_month(clause.terms, clause.starts_on)
    return rounds(first_month, (one for one in events if not before or one.amendment_id < before))


def round_of(clause: Clause, before: int | None = None) -> Round:
    """Where the clause stands now."""
    day, month, pk = clause.last_signed_on, clause.last_end_month, clause.last_amendment_id
    if day is None:
        return rounds_of(clause, [], before)[-1]
    carried, count = _carried(clause.last_carried), clause.signed_count or 1
    last = Settled(day, _month(month), pk or 0, carried=carried, count=count)
    return rounds_of(clause, [last], before)[-1]


def signed_recalculations(contract: Contract) -> list[Settled]:
    signed = contract.recalculations.filter(status=Status.AGREED)
    rows = signed.values_list("closed_on", "end_month", "amendment", "carried")
    return [
        Settled(day, _month(month), pk, carried=_carried(carried))
        for day, month, pk, carried in rows
        if day
    ]


def agreed_rates(contract_ids: Collection[int]) -> dict[int, dict[int, list[AgreedRate]]]:
    """By contract and indexed item: the rates that stand, oldest first."""
    found: dict[int, dict[int, list[AgreedRate]]] = defaultdict(lambda: defaultdict(list))
    rates = standing_rates().filter(item__contract__in=list(contract_ids), item__is_indexed=True)
    agreed_on = Coalesce("amendment__signed_on", "starts_on")
    columns = ("amount", "places", "starts_on", agreed_on, "amendment", "old_amount")
    of_item = ("item__group", "item__quantity")
    for contract_id, item_id, *rate in rates.values_list(
        "item__contract", "item", *columns, *of_item
    ):
        found[contract_id][item_id].append(AgreedRate(*rate))
    return found


class Ordered:
    """What stays of a contract's value, by its records and by what recalculations stated.

    That is what was ordered or, where delivery decides the price, delivered; and what was accepted.
    """

    def __init__(self, contract: Contract, before: int | None = None) -> None:
        """`before` leaves out what that amendment and later ones stated."""
        self.contract = contract
        signed = contract.recalculations.filter(status=Status.AGREED, amendment__reversal=None)
        settled = Settlement.objects.filter(amendment__contract=contract, amendment__reversal=None)
        if before:
            signed = signed.filter(amendment__lt=before)
            settled = settled.filter(amendment__lt=before)
        self._settled = list(settled.select_related("amendment").order_by("amendment_id"))
        # Each total, with the last day that it covers.
        self._totals: list[tuple[Decimal, date]] = [
            (one.ordered_value, one.amendment.signed_on)
            for one in self._settled
            if one.ordered_value is not None
        ]
        for request in signed.select_related("amendment"):
            assert request.amendment
            counted_on = request.amendment.effective_on - DAY
            day = counted_on if request.ordered_value is None else request.requested_on
            if scope := request.frozen["facts"].get("scope"):
                day = date.fromisoformat(scope["counted_on"])
            self._totals.append((Decimal(request.frozen["facts"]["ordered_value"]), day))

    @cached_property
    def _records(self) -> list[Taken]:
        return taken(self.contract)

    def _recorded(self, through: date) -> Decimal:
        return sum((one.amount for one in self._records if one.on <= through), ZERO)

    @property
    def at_last_recalculation(self) -> Decimal:
        return max((total for total, _day in self._totals), default=ZERO)

    @property
    def unrecorded(self) -> list[tuple[date, Decimal]]:
        """What each recalculation counted beyond the records, by the last day that it covers."""
        beyond = ((on, total - self._recorded(on)) for total, on in self._totals)
        return [(on, amount) for on, amount in beyond if amount > 0]

    def through(self, day: date) -> Decimal:
        """The recorded orders, and what a recalculation counted beyond the records."""
        unrecorded = (amount for on, amount in self.unrecorded if on <= day)
        return self._recorded(day) + max([ZERO, *unrecorded])

    def has_news(self, through: date) -> bool:
        """Whether the records tell of anything ordered since the last recalculation."""
        return self.through(through) > self.at_last_recalculation

    def kept_values(self, kept: Collection[int]) -> tuple[KeptValue, ...]:
        """For those of the amendments that kept the start index and changed the value."""
        found = []
        for answer in self._settled:
            amendment, ordered = answer.amendment, answer.ordered_value
            old, new = amendment.old_value, amendment.new_value
            if amendment.pk not in kept or old is None or new is None or old == new:
                continue
            if ordered is None:
                ordered = self.through(amendment.effective_on - DAY)
            if ordered < min(old, new):
                found.append(KeptValue(old - ordered, new - ordered))
        return tuple(found)


def repriced_by_delivery(contract_ids: Collection[int]) -> set[int]:
    """Those with an order whose price may depend on whether ordering or delivery decides it."""
    later = standing_rates().filter(item=OuterRef("item"), starts_on__gt=OuterRef("ordered_on"))
    orders = Order.objects.filter(Exists(later), contract__in=list(contract_ids))
    return set(orders.order_by().values_list("contract", flat=True).distinct())
