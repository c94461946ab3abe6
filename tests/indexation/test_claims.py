"""The index went from 114.74 to 138.31, and stood at 135.30 a month earlier."""

from decimal import Decimal

import pytest

from tests.support.indexation import make_indexed_contract, make_request


def found(request):
    return [step["code"].removeprefix("indexation.") for step in request.claim_steps]


@pytest.mark.parametrize(
    ("percent", "findings"),
    [
        ("20.5421", ["claim-agrees"]),
        ("20.5", ["claim-rounded"]),
        ("17.92", ["claim-lower", "claim-other-months"]),
        ("23.57", ["claim-higher", "claim-index-points"]),
        ("40", ["claim-higher"]),
    ],
)
def test_a_claimed_change_is_compared_and_its_slip_named(officer, contract, percent, findings):
    request = make_request(officer, contract, initiator="seller", claimed_percent=percent)
    assert found(request) == findings
    assert request.claim_differs == (findings[0] in ("claim-lower", "claim-higher"))


@pytest.mark.parametrize(
    ("rate", "over", "findings"),
    [
        ("120.54", "0", ["claimed-rates-agree"]),
        ("120.55", "0.01", ["claimed-rates-differ"]),
        ("120.50", "-0.04", ["claimed-rates-differ", "claim-rounds-first"]),
    ],
)
def test_a_claimed_rate_is_compared_to_the_cent(officer, contract, rate, over, findings):
    claims = {contract.items.get(code="A").pk: Decimal(rate)}
    request = make_request(officer, contract, initiator="seller", claimed_rates=claims)
    assert found(request) == findings
    assert [line.overclaimed for line in request.lines.all()] == [Decimal(over), None]


def test_a_claim_of_the_whole_inflation_is_recognised(officer, contract):
    clause = {"preset": "inflation-excess"}
    contract = make_indexed_contract(officer, clause=clause, concluded_on="2022-01-15")
    request = make_request(
        officer, contract, "2022-12-28", initiator="seller", claimed_percent="23.6"
    )
    assert found(request) == ["claim-higher", "claim-whole-inflation"]


def test_nothing_is_due_on_a_claim_made_too_early(officer, contract):
    request = make_request(officer, contract, "2022-06-13", initiator="seller", claimed_percent="5")
    assert found(request)[0] == "claim-not-due"
