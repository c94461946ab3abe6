"""Two contracts under a price formula, each with a signed amendment."""

from dataclasses import replace
from decimal import Decimal

from contracts import services as contracts
from contracts.models import Contract
from core.dates import Month, add_months
from core.demonstration import DEMO_PARTS, Demo, DemoPart
from indexation import services
from indexation.demo.makers import add_contract, sign_request
from indexation.rules.formula.presets import PRESETS
from indexation.rules.formula.terms import Component, Reference

_WORKS = "Reconstruction of a substation"
_YEARLY = "Maintenance of heating systems"

# Name, unit, rate, quantity in the estimate, quantity accepted so far, group.
_ESTIMATE = (
    ("Concrete for foundations", "m³", "118.40", 420, 300, "Materials"),
    ("Power cable, 10 kV", "m", "23.75", 3600, 900, "Materials"),
    ("Crane, 40 t", "h", "86.00", 260, 80, "Machinery"),
    ("Electrical fitters", "h", "31.50", 5200, 1400, "Wages"),
    ("Site management", "month", "4200.00", 24, 9, ""),
)


def _made_up(components: tuple[Component, ...]) -> tuple[Component, ...]:
    return tuple(replace(one, series=one.series.replace("lt-", "demo-")) for one in components)


def _works(demo: Demo) -> None:
    concluded = Month.of(demo.today) - 15
    contract = add_contract(
        demo,
        _WORKS,
        "Example Builders UAB",
        concluded.day(14),
        sum((Decimal(line[2]) * line[3] for line in _ESTIMATE), Decimal(0)),
        tender_on=(concluded - 2).day(20),
        due_on=(concluded + 24).day(14),
    )
    for name, unit, rate, quantity, accepted, group in _ESTIMATE:
        item = contracts.add_item(
            contract=contract,
            name=name,
            unit=unit,
            amount=Decimal(rate),
            quantity=Decimal(quantity),
            group=group,
            by=demo.officer,
        )
        contracts.record_acceptance(
            contract=contract,
            accepted_on=(concluded + 9).day(28),
            item=item,
            quantity=Decimal(accepted),
            by=demo.officer,
        )
    usual = PRESETS["lt-works"].terms
    terms = replace(
        usual,
        components=_made_up(usual.components),
        groups=tuple(replace(one, components=_made_up(one.components)) for one in usual.groups),
        test_series="demo-construction",
    )
    services.set_clause(contract=contract, terms=terms, by=demo.officer)
    sign_request(demo, contract, (concluded + 12).day(15))


def _yearly(demo: Demo) -> None:
    concluded_on = (Month.of(demo.today) - 20).day(3)
    contract = add_contract(demo, _YEARLY, "Example Heating UAB", concluded_on, None)
    for name, unit, rate in (("Monthly service", "month", "1850.00"), ("Repairs", "h", "42.00")):
        contracts.add_item(
            contract=contract, name=name, unit=unit, amount=Decimal(rate), by=demo.officer
        )
    terms = replace(
        PRESETS["yearly"].terms,
        components=(
            Component(series="demo-wage", weight=Decimal("0.5")),
            Component(series="demo-cpi-monthly", weight=Decimal("0.35")),
        ),
        start=Reference(lag_months=5),
        end=Reference(lag_months=5),
        factor_decimals=4,
    )
    services.set_clause(contract=contract, terms=terms, by=demo.officer)
    sign_request(demo, contract, add_months(concluded_on, 12))


def build(demo: Demo) -> None:
    ours = Contract.objects.filter(organisation=demo.organisation)
    for title, add in ((_WORKS, _works), (_YEARLY, _yearly)):
        if not ours.filter(title=title).exists():
            add(demo)


DEMO_PARTS.add("price-formulas", DemoPart(build, order=31))
