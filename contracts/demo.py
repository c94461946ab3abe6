"""A contract with fixed prices: a file, two rate tables, orders, and an amendment put right."""

from datetime import timedelta
from decimal import Decimal

from django.core.files.base import ContentFile

from contracts import selectors, services
from contracts.models import Amendment, Contract, Party
from core.approvals.services import propose
from core.dates import add_months
from core.demonstration import DEMO_PARTS, Demo, DemoPart

NUMBER = "FIX-1"
ITEMS = [
    ("Annex 1: goods", "Copy paper, A4", "ream", "4.35"),
    ("Annex 1: goods", "Toner cartridge", "pcs", "61.90"),
    ("Annex 2: services", "Printer maintenance", "h", "38.00"),
]


def _party(demo: Demo, name: str) -> Party:
    known = Party.objects.filter(organisation=demo.organisation, name=name).first()
    return known or services.create_party(
        name=name, address="1 Made-up Street, Vilnius", signatory="Director", by=demo.officer
    )


def build(demo: Demo) -> None:
    if Contract.objects.filter(organisation=demo.organisation, number=NUMBER).exists():
        return
    by, concluded_on = demo.officer, add_months(demo.today, -10)
    last = selectors.newest_contract(by)
    contract = services.create_contract(
        number=NUMBER,
        title="Office supplies at fixed prices (made up)",
        buyer=last.our_party if last else _party(demo, demo.organisation.name),
        seller=_party(demo, "Made-up Office Supplies"),
        concluded_on=concluded_on,
        ends_on=add_months(concluded_on, 36),
        value=Decimal(24000),
        responsible=by,
        by=by,
    )
    file = ContentFile(b"This contract is made up for the demo.\n", name="signed-contract.txt")
    services.attach_file(contract=contract, file=file, by=by)
    paper, toner, maintenance = (
        services.add_item(
            contract=contract, table=table, name=name, unit=unit, amount=Decimal(amount), by=by
        )
        for table, name, unit, amount in ITEMS
    )

    def amend(amount: str) -> Amendment:
        day = add_months(concluded_on, 6)
        return services.apply_amendment(
            contract=contract,
            signed_on=day,
            effective_on=day,
            rates={paper.pk: Decimal(amount)},
            note="A discount for larger orders of paper.",
            by=demo.approver,
        )

    reason = "The rate was typed as 41.00 in place of 4.10."
    services.reverse_amendment(amendment=amend("41.00"), reason=reason, by=demo.approver)
    amend("4.10")
    for months, item, quantity in [(2, paper, 200), (4, toner, 12), (8, paper, 500)]:
        day = add_months(concluded_on, months)
        services.record_order(
            item=item,
            quantity=Decimal(quantity),
            ordered_on=day,
            delivered_on=day + timedelta(days=5),
            by=by,
        )
    later = {"amount": Decimal("41.50"), "starts_on": add_months(concluded_on, 12)}
    propose("contracts.set-rate", by=by, item=maintenance, **later)
    _fixed_price(demo, contract)


def _fixed_price(demo: Demo, like: Contract) -> None:
    contract = services.create_contract(
        number="FIX-2",
        title="Roof repair at a fixed price (made up)",
        buyer=like.buyer,
        seller=_party(demo, "Made-up Roofers"),
        concluded_on=like.concluded_on,
        due_on=add_months(like.concluded_on, 14),
        value=Decimal(86000),
        responsible=demo.officer,
        by=demo.officer,
    )
    for months, amount in [(3, 18500), (7, 24250)]:
        day = add_months(like.concluded_on, months)
        services.record_acceptance(
            contract=contract, accepted_on=day, amount=Decimal(amount), by=demo.officer
        )


# Late enough to find the party that earlier parts of the demo made our own.
DEMO_PARTS.add("contracts", DemoPart(build, order=35))
