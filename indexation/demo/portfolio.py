"""Made-up contracts on made-up series, one in each state that an officer meets."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal

from contracts import services as contracts
from contracts.models import Contract, Side
from core.dates import DAY, Month, months_through
from core.demonstration import DEMO_PARTS, Demo, DemoPart
from core.money import round_half_up
from indexation import services
from indexation.demo.makers import add_contract, sign_request
from indexation.models import OPEN, Clause, ClauseKind, Outcome, Settlement, Status
from series.models import Kind, Series
from series.selectors import find_series, last_figure
from series.services import Observation, create_series, store_figures

_HISTORY_MONTHS = 48
_ORDER_VALUE = 20_000
_MONTHLY_RISE = Decimal("1.007")
# In tenths of a point, from January to December.
_SEASON = (0, 1, 3, 5, 6, 5, 3, 1, 0, -1, -2, -1)

Items = tuple[tuple[str, str, str], ...]  # name, unit, rate


def _index(month: Month) -> Decimal:
    """A steady rise, so that a contract's age alone decides its verdict."""
    trend = 100 * _MONTHLY_RISE ** month.months_since(Month(2024, 1))
    return round_half_up(trend * (1 + Decimal(_SEASON[month.month - 1]) / 1000), 2)


def _inflation(month: Month) -> Decimal:
    return Decimal(118 + 3 * _SEASON[month.month - 1]).scaleb(-1)


def _series(
    demo: Demo, code: str, value: Callable[[Month], Decimal], *, name: str, kind: Kind
) -> Series:
    series = find_series(code, demo.organisation) or create_series(
        by=demo.officer, code=code, name=name, kind=kind
    )
    now, last = Month.of(demo.today), last_figure(series)
    first = last.period + 1 if last and isinstance(last.period, Month) else now - _HISTORY_MONTHS
    due = [
        Observation(month, value(month), published_on=day)
        for month in months_through(first, now)
        if (day := series.usual_release_on(month.first_day)) <= demo.today
    ]
    store_figures(series=series, observations=due, by=demo.officer)
    return series


class _Portfolio:
    def __init__(self, demo: Demo) -> None:
        self.demo, self.by = demo, demo.officer
        self.index = _series(
            demo, "demo-consumer-prices", _index, name="Consumer price index", kind=Kind.INDEX
        )
        self.inflation = _series(
            demo, "demo-inflation", _inflation, name="Annual inflation", kind=Kind.INFLATION
        )
        self.latest = Month.of(demo.today) - 1
        if self.published_on(self.latest) > demo.today:
            self.latest -= 1
        self.clauses = Clause.objects.filter(organisation=demo.organisation)
        services.refresh_verdicts(list(self.clauses.values_list("contract_id", flat=True)))

    def published_on(self, month: Month) -> date:
        return self.index.usual_release_on(month.first_day)

    def lacks(self, outcome: Outcome, kind: str = ClauseKind.INDEX_RATIO) -> bool:
        """No contract has this verdict and is still untouched by a request."""
        untouched = self.clauses.filter(
            kind=kind, contract__recalculations=None, contract__amendments=None
        )
        return not untouched.filter(verdict__outcome=outcome).exists()

    def lacks_request(self, *statuses: Status) -> bool:
        return not self.clauses.filter(contract__recalculations__status__in=statuses).exists()

    def add(
        self, title: str, seller: str, concluded: Month, items: Items, *, excess: bool = False
    ) -> Contract:
        contract = add_contract(self.demo, title, seller, concluded.day(14), Decimal(240_000))
        for name, unit, rate in items:
            item = contracts.add_item(
                contract=contract, name=name, unit=unit, amount=Decimal(rate), by=self.by
            )
            ordered_on = (concluded + 2).day(5)
            contracts.record_order(
                item=item,
                quantity=round_half_up(_ORDER_VALUE / Decimal(rate), 0),
                ordered_on=ordered_on,
                delivered_on=ordered_on + 7 * DAY,
                by=self.by,
            )
        services.set_clause(
            contract=contract,
            preset="inflation-excess" if excess else "index-ratio",
            series=self.inflation if excess else self.index,
            by=self.by,
        )
        return contract

    def keep_ordering(self, contract: Contract) -> None:
        """Recent orders give the look back something to price."""
        item = contract.items.all()[0]
        for month in months_through(self.latest - 11, self.latest):
            contracts.record_order(
                item=item, quantity=Decimal(320), ordered_on=month.day(20), by=self.by
            )

    def amend(self, contract: Contract) -> None:
        amendment = sign_request(self.demo, contract, self.published_on(self.latest - 4) + 3 * DAY)
        contracts.record_order(
            item=contract.items.all()[0],
            quantity=Decimal(120),
            ordered_on=amendment.effective_on + 10 * DAY,
            by=self.by,
        )

    def agree_on_less(self, contract: Contract) -> None:
        """The parties met halfway, and their amendment is typed in."""
        signed_on = self.published_on(self.latest - 2) + 9 * DAY
        contracts.apply_amendment(
            contract=contract,
            signed_on=signed_on,
            effective_on=signed_on + DAY,
            rates={
                item.pk: round_half_up(item.rates.get().amount * Decimal("1.07"), 4)
                for item in contract.items.all()
            },
            note="The parties agreed on 7%.",
            settles_recalculation=True,
            by=self.demo.approver,
        )

    def receive_claim(self, contract: Contract) -> None:
        """The seller has counted from the month before the contract's, a usual slip."""
        factor = _index(self.latest) / _index(Month.of(contract.concluded_on) - 1)
        services.create_request(
            contract=contract,
            requested_on=self.published_on(self.latest),
            initiator=Side.SELLER,
            claimed_percent=round_half_up(factor * 100 - 100, 2),
            claimed_rates={
                item.pk: round_half_up(item.rates.get().amount * factor, 2)
                for item in contract.items.all()
            },
            by=self.by,
        )


def build(demo: Demo) -> None:
    """A state that time or a visitor has used up gets a new contract."""
    made = _Portfolio(demo)
    latest = made.latest
    if made.lacks(Outcome.ELIGIBLE):
        items: Items = (
            ("Daily cleaning", "h", "14.50"),
            ("Window cleaning", "m²", "1.85"),
            ("Deep cleaning of a floor", "visit", "420.00"),
        )
        made.keep_ordering(
            made.add("Cleaning of offices", "Example Cleaning UAB", latest - 20, items)
        )
    if made.lacks(Outcome.TOO_EARLY):
        items = (("Guard on duty", "h", "11.20"), ("Call-out", "visit", "38.00"))
        made.add("Guarding of premises", "Example Security UAB", latest - 8, items)
    if made.lacks(Outcome.CLOSE):
        items = (("Lunch", "meal", "6.40"), ("Coffee break", "person", "3.10"))
        made.add("Staff catering", "Example Catering UAB", latest - 13, items)
    if made.lacks_request(Status.AGREED):
        items = (("Engineer's work", "h", "46.00"), ("Monthly inspection", "lift", "129.90"))
        made.amend(made.add("Lift maintenance", "Example Lifts UAB", latest - 24, items))
    if made.lacks_request(*OPEN):
        items = (("Mixed waste", "t", "96.00"), ("Container hire", "month", "12.35"))
        made.receive_claim(made.add("Waste collection", "Example Waste UAB", latest - 17, items))
    if made.lacks(Outcome.ELIGIBLE, ClauseKind.INFLATION_EXCESS):
        items = (("Guarantee of origin", "MWh", "2.50"),)
        made.add("Guarantees of origin", "Example Wind UAB", latest - 10, items, excess=True)
    if not Settlement.objects.filter(organisation=demo.organisation).exists():
        items = (("Black and white page", "page", "0.0120"),)
        made.agree_on_less(made.add("Printing", "Example Print UAB", latest - 22, items))


DEMO_PARTS.add("indexation", DemoPart(build, order=30))
