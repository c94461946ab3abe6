"""The parties, contracts and signatures that the demo's parts have in common."""

from datetime import date
from decimal import Decimal
from typing import Any

from contracts import services as contracts
from contracts.models import Amendment, Contract, Party, Side
from core.dates import DAY, add_months
from core.demonstration import Demo
from indexation import services


def _party(demo: Demo, name: str) -> Party:
    parties = Party.objects.filter(organisation=demo.organisation)
    codes = set(parties.values_list("company_code", flat=True))
    return parties.filter(name=name).first() or contracts.create_party(
        name=name,
        company_code=next(code for n in range(1, 10**6) if (code := f"{n:09}") not in codes),
        address="1 Example Street, Vilnius",
        signatory="Director",
        by=demo.officer,
    )


def add_contract(
    demo: Demo, title: str, seller: str, concluded_on: date, value: Decimal | None, **fields: Any
) -> Contract:
    """For five years, under the next free number."""
    ours = Contract.objects.filter(organisation=demo.organisation)
    taken = set(ours.values_list("number", flat=True))
    return contracts.create_contract(
        number=next(name for n in range(1, 10**6) if (name := f"IDX-{n}") not in taken),
        title=title,
        buyer=_party(demo, "Example Utilities AB"),
        seller=_party(demo, seller),
        concluded_on=concluded_on,
        ends_on=add_months(concluded_on, 60) - DAY,
        value=value,
        responsible=demo.officer,
        by=demo.officer,
        **fields,
    )


def sign_request(demo: Demo, contract: Contract, requested_on: date) -> Amendment:
    """The seller asks, and the parties sign eight days later."""
    request = services.create_request(
        contract=contract, requested_on=requested_on, initiator=Side.SELLER, by=demo.officer
    )
    if request.awaits_approval:
        request = services.approve_request(request=request, by=demo.approver)
    return services.sign_amendment(
        request=request, signed_on=requested_on + 8 * DAY, by=demo.officer
    )
