"""A made-up portfolio of indexed contracts, written in bulk. The same size gives the same rows.

The contracts were concluded over four years and run for two to six. Each has two rates and three
orders. One in ten has the inflation excess clause, and some were recalculated before. With
`formulas`, each has one of five price formula presets instead, over four indices.
"""

import random
from dataclasses import asdict, dataclass, replace
from datetime import timedelta
from decimal import Decimal

from django.db import transaction

from contracts.models import Contract, Order, Party, Rate, RateItem, RateTable, Side
from core.dates import DAY, Month, add_months, months_through
from core.figures import estimated_release_on
from core.jobs.models import Run
from core.models import Organisation, Role, User
from core.money import cents
from indexation.models import Clause
from indexation.models.clause import fields_for
from indexation.rules.formula.presets import PRESETS as FORMULA_PRESETS
from indexation.selectors.presets import PRESETS
from series.models import Frequency, Kind, Series
from tests.benchmarks.measuring import analyse
from tests.support.figures import put
from tests.support.people import make_user

BATCH = 2000
MONTHLY_RISE = Decimal("1.0027")
RELEASE_WORKING_DAY = 7
_PRESETS = ["index-ratio"] * 17 + ["index-ratio-5"] + ["inflation-excess"] * 2

_FORMULAS = ["lt-services"] * 5 + ["lt-works"] * 2 + ["yearly", "band", "pl-439-index"]


@dataclass(frozen=True)
class Portfolio:
    organisation: Organisation
    officer: User
    index: Series
    inflation: Series
    last_month: Month
    last_level: Decimal
    cost_indices: tuple[Series, ...]  # one for each group of a formula

    def publish_next_month(self, rise_percent):
        """Returns the day on which the new figures come out."""
        month = self.last_month + 1
        for series in (self.index, *self.cost_indices):
            _publish(series, month, self.last_level * (1 + Decimal(rise_percent) / 100))
        return _publish(self.inflation, month, Decimal("4.5"))


def _publish(series, month, value):
    day = estimated_release_on(month, RELEASE_WORKING_DAY)
    put(series, {month: cents(value)}, published_on=day)
    return day


def _series(organisation, code, kind):
    return Series.objects.create(
        organisation=organisation,
        code=code,
        name=f"Made-up {code}",
        kind=kind,
        frequency=Frequency.MONTHLY,
        release_working_day=RELEASE_WORKING_DAY,
    )


def build_portfolio(size, today, *, organisation=None, formulas=False):
    """Nothing is checked yet: `run_checks` gives the contracts their verdicts and alerts."""
    organisation = organisation or Organisation.objects.create(name=f"Made-up buyer of {size}")
    index = _series(organisation, "bulk-index", Kind.INDEX)
    inflation = _series(organisation, "bulk-inflation", Kind.INFLATION)
    costs = tuple(_series(organisation, f"bulk-cost-{n}", Kind.INDEX) for n in range(3 * formulas))
    level = Decimal(100)
    for month in months_through(Month.of(today) - 50, Month.of(today) - 1):
        if estimated_release_on(month, RELEASE_WORKING_DAY) <= today:
            last_month, level = month, level * MONTHLY_RISE
            for series in (index, *costs):
                _publish(series, month, level)
            _publish(inflation, month, Decimal("3.3"))
    # Storing the figures queued the checks; the caller decides when they run.
    Run.objects.filter(started_at=None).delete()
    officer = make_user(Role.OFFICER, organisation)
    portfolio = Portfolio(organisation, officer, index, inflation, last_month, level, costs)
    parties = Party.objects.bulk_create(
        (
            Party(organisation=organisation, name=f"Made-up company {n}")
            for n in range(size // 20 + 2)
        ),
        batch_size=BATCH,
    )
    chance = random.Random(size)
    for start in range(0, size, BATCH):
        _add(portfolio, range(start, min(start + BATCH, size)), parties, today, chance)
        if not start:
            analyse()
    analyse()
    return portfolio


def _contract(portfolio, number, parties, today, chance):
    concluded_on = today - timedelta(days=chance.randrange(30, 1460))
    years = max(chance.randrange(2, 7), (today - concluded_on).days // 365 + 1)
    us, other = parties[0], parties[chance.randrange(1, len(parties))]
    buying = chance.random() < 0.7
    return Contract(
        organisation=portfolio.organisation,
        number=f"B-{number:06}",
        title="Made-up services",
        buyer=us if buying else other,
        seller=other if buying else us,
        our_side=Side.BUYER if buying else Side.SELLER,
        concluded_on=concluded_on,
        in_force_on=concluded_on,
        tender_on=concluded_on - 45 * DAY,
        ends_on=add_months(concluded_on, 12 * years) - DAY,
        value=Decimal(chance.randrange(50, 2000) * 1000),
        responsible=portfolio.officer,
    )


def _formula(portfolio, code):
    """The preset, on the made-up indices."""

    def following(series, components):
        return tuple(replace(one, series=series.code) for one in components)

    terms = FORMULA_PRESETS[code].terms
    groups = zip(terms.groups, portfolio.cost_indices, strict=False)
    return replace(
        terms,
        components=following(portfolio.index, terms.components),
        groups=tuple(
            replace(one, components=following(own, one.components)) for one, own in groups
        ),
        test_series=terms.test_series and portfolio.index.code,
    )


def _clause(portfolio, contract, today, chance):
    if portfolio.cost_indices:
        fields = fields_for(_formula(portfolio, chance.choice(_FORMULAS)))
    else:
        fields = asdict(PRESETS[chance.choice(_PRESETS)].terms)
    clause = Clause(organisation=portfolio.organisation, contract=contract, **fields)
    clause.series = portfolio.index if clause.rule.has_start_index else portfolio.inflation
    signed_on = today - timedelta(days=chance.randrange(1, 700))
    if chance.random() < 0.2 and signed_on > add_months(contract.concluded_on, 12):
        clause.earlier_signed_on = signed_on
        clause.earlier_index_month = (
            (Month.of(signed_on) - 2).first_day if clause.rule.has_start_index else None
        )
    return clause


@transaction.atomic
def _add(portfolio, numbers, parties, today, chance):
    owned = {"organisation": portfolio.organisation}
    contracts = Contract.objects.bulk_create(
        _contract(portfolio, number, parties, today, chance) for number in numbers
    )
    Clause.objects.bulk_create(_clause(portfolio, one, today, chance) for one in contracts)
    tables = RateTable.objects.bulk_create(RateTable(contract=one, **owned) for one in contracts)
    items = RateItem.objects.bulk_create(
        RateItem(contract=table.contract, table=table, code=code, name=f"Item {code}", **owned)
        for table in tables
        for code in "AB"
    )
    Rate.objects.bulk_create(
        Rate(
            item=item,
            amount=Decimal(chance.randrange(500, 20_000)) / 100,
            starts_on=item.contract.concluded_on,
            **owned,
        )
        for item in items
    )
    Order.objects.bulk_create(
        Order(
            contract=item.contract,
            item=item,
            reference=f"{item.contract.number}/{item.code}{line}",
            quantity=chance.randrange(1, 200),
            ordered_on=(day := today - chance.random() * (today - item.contract.concluded_on)),
            delivered_on=day,
            **owned,
        )
        for item in items
        for line in range(2 if item.code == "A" else 1)
    )
