"""Road works under a Polish basket, with certificates in each state that an officer meets."""

from dataclasses import replace
from decimal import Decimal

from contracts.models import Contract
from core.dates import DAY, Month
from core.demonstration import DEMO_PARTS, Demo, DemoPart
from indexation import services
from indexation.demo.makers import add_contract
from indexation.models import Certificate, CertifiedBill
from indexation.rules.formula.presets import PRESETS
from indexation.rules.formula.terms import Component, Reference
from indexation.services.adjustments import issue_statement, reverse_statement
from indexation.services.certificates import change_certificate, enter_certificate

_TITLE = "Ring road, section 2"
_BASKET = (
    Component(name="Consumer prices", series="demo-cpi-monthly", weight=Decimal("0.20")),
    Component(name="Materials", series="demo-construction-materials", weight=Decimal("0.19")),
    Component(name="Machinery", series="demo-construction-machinery", weight=Decimal("0.06")),
    Component(name="Wages", series="demo-construction-wages", weight=Decimal("0.05")),
)


def _bills(amount: int, excluded: int = 0) -> list[CertifiedBill]:
    return [CertifiedBill(amount=Decimal(amount), excluded=Decimal(excluded))]


def build(demo: Demo) -> None:
    if Contract.objects.filter(organisation=demo.organisation, title=_TITLE).exists():
        return
    now, by = Month.of(demo.today), demo.officer
    contract = add_contract(
        demo,
        _TITLE,
        "Example Roads sp. z o.o.",
        (now - 18).day(14),
        Decimal(12_000_000),
        tender_on=(now - 20).day(20),
        currency="PLN",
        vat_percent=Decimal(23),
    )
    terms = replace(
        PRESETS["pl-439-basket"].terms,
        components=_BASKET,
        end=Reference(lag_months=0),
        factor_decimals=4,
        total_cap_percent=Decimal(5),
        provisional=True,
    )
    services.set_clause(contract=contract, terms=terms, by=by)

    def enter(number: int, months_ago: int, bills: list[CertifiedBill]) -> Certificate:
        next_month = now - (months_ago - 1)
        return enter_certificate(
            contract=contract,
            number=f"PŚP {number}",
            dated_on=next_month.day(5),
            period_ends_on=next_month.first_day - DAY,
            bills=bills,
            by=by,
        )

    issue_statement(certificate=enter(1, 12, _bills(1_850_000)), by=demo.approver)
    second = enter(2, 9, _bills(4_270_000))
    wrong = issue_statement(certificate=second, by=demo.approver)
    reverse_statement(statement=wrong, reason="The running total was entered.", by=demo.approver)
    change_certificate(certificate=second, bills=_bills(2_420_000), by=by)
    issue_statement(certificate=enter(3, 6, _bills(2_760_000, 140_000)), by=demo.approver)
    enter(4, 3, _bills(1_935_000))


DEMO_PARTS.add("payment-certificates", DemoPart(build, order=32))
