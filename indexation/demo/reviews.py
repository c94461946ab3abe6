"""Two clauses that come due by themselves: a schedule with its draft waiting, and a band."""

from dataclasses import replace
from decimal import Decimal

from contracts import services as contracts
from contracts.models import Contract
from core.dates import Month
from core.demonstration import DEMO_PARTS, Demo, DemoPart
from core.jobs.registry import Batch
from indexation import services
from indexation.demo.makers import add_contract
from indexation.rules.formula.presets import PRESETS
from indexation.rules.formula.terms import Component, Reference
from indexation.services.scheduled_reviews import hold_reviews

_YEARLY = replace(
    PRESETS["yearly"].terms,
    components=(Component(series="demo-construction-wages", weight=Decimal("0.85")),),
    start=Reference(lag_months=3),
    end=Reference(lag_months=3),
)
_BAND = replace(
    PRESETS["band"].terms, components=(Component(series="demo-construction", weight=Decimal(1)),)
)
_CONTRACTS = (
    ("Upkeep of lifts", "Example Lifts UAB", "640.00", _YEARLY),
    ("Lease of a warehouse", "Example Estates UAB", "2900.00", _BAND),
)


def build(demo: Demo) -> None:
    ours = Contract.objects.filter(organisation=demo.organisation)
    concluded_on = (Month.of(demo.today) - 13).day(20)
    for title, seller, rate, terms in _CONTRACTS:
        if ours.filter(title=title).exists():
            continue
        contract = add_contract(demo, title, seller, concluded_on, Decimal(rate) * 60)
        contracts.add_item(
            contract=contract, name=title, unit="month", amount=Decimal(rate), by=demo.officer
        )
        services.set_clause(contract=contract, terms=terms, by=demo.officer)
        hold_reviews(Batch([contract.pk], demo.today))


DEMO_PARTS.add("scheduled-reviews", DemoPart(build, order=34))
