"""The other side's usual slips under a formula. The figures are `cost_figures`."""

from datetime import date
from decimal import Decimal

import pytest

from contracts.services import add_item, record_acceptance
from core.sentences import worded
from tests.support.contracts import accept, make_line
from tests.support.figures import put
from tests.support.formula_contracts import (
    ALL,
    BASKET,
    GROUPS,
    cost_figures,
    make_formula_contract,
    make_formula_request,
    put_on_the_tenth,
)
from tests.support.indexation import sign

FIXED = {"components": [{"series": ALL, "weight": "0.85"}]}
BEYOND_3 = {"tiers": [{"from_percent": "3", "share_percent": "100"}]}


@pytest.fixture(autouse=True)
def figures(db):
    cost_figures()


def said(by, contract, day="2022-07-15", percent=None, **rates):
    ids = dict(contract.items.values_list("code", "pk"))
    request = make_formula_request(
        by,
        contract,
        day,
        initiator="seller" if contract.our_side == "buyer" else "buyer",
        claimed_percent=percent,
        claimed_rates={ids[code]: Decimal(rate) for code, rate in rates.items()},
    )
    assert all(step["text"] for step in worded(request.claim_steps))
    return [step["code"].rpartition(".")[2] for step in request.claim_steps]


@pytest.mark.parametrize(
    ("terms", "percent", "slip"),
    [
        (FIXED, "10", "claim-ignores-fixed-share"),
        ({"components": BASKET}, "14.375", "claim-ignores-fixed-share"),  # 11.5 / 0.8
        ({"components": BASKET}, "9.2", "claim-other-months"),  # May: 0.5 × 16 + 0.3 × 4
        (BEYOND_3, "10", "claim-keeps-threshold"),
        ({"threshold_percent": "3"}, "7", "claim-deducts-threshold"),
        ({"cap_percent": "4"}, "10", "claim-ignores-cap"),
        ({"tiers": [{"from_percent": "0", "share_percent": "50"}]}, "10", "claim-whole-change"),
    ],
)
def test_a_claimed_percentage_is_explained(officer, terms, percent, slip):
    assert said(officer, make_formula_contract(officer, terms=terms), percent=percent)[1:] == [slip]


@pytest.mark.parametrize(
    ("terms", "rate", "slip"),
    [
        # 108.50 × (1 + 0.85 × 10%), where the clause gives 117.85.
        (FIXED | {"base": "first"}, "117.72", "claim-chains-fixed-share"),
        ({"base": "first"}, "133.10", "claim-on-current-rates"),
        ({}, "133.10", "claim-counts-twice"),
        ({}, "110.00", "claim-on-first-rates"),
        (FIXED, "117.85", "claim-from-first"),
        ({"total_cap_percent": "15"}, "121.00", "claim-ignores-total-cap"),
    ],
)
def test_a_claimed_rate_of_the_second_round_is_explained(officer, terms, rate, slip):
    contract = make_formula_contract(officer, terms=terms)
    sign(officer, make_formula_request(officer, contract))

    assert said(officer, contract, "2023-01-15", A=rate) == ["claimed-rates-differ", slip]


@pytest.mark.parametrize(
    ("rate", "expected"),
    [
        ("120.00", ["claimed-rates-agree"]),
        ("110.00", ["claimed-rates-differ", "claim-ignores-groups"]),
        ("116.00", ["claimed-rates-differ", "claim-other-months"]),
        ("131.31", ["claimed-rates-differ"]),
    ],
)
def test_a_groups_rate_is_held_against_its_own_formula(officer, rate, expected):
    contract = make_formula_contract(officer, terms={"groups": GROUPS}, groups={"A": "Materials"})

    assert said(officer, contract, A=rate) == expected


@pytest.mark.parametrize(
    ("percent", "slip"), [("15.5", "claim-annual-figure"), ("10.0", "claim-adds-relatives")]
)
def test_relatives_are_multiplied(officer, percent, slip):
    """Five months of 102 give 10.408%."""
    put_on_the_tenth("pl-cpi-monthly", {f"2022-0{month}": "102.0" for month in range(2, 7)}, None)
    put("pl-cpi-annual", {"2022-06": "15.5"}, published_on=date(2022, 7, 10))
    terms = {"components": [{"series": "pl-cpi-monthly", "weight": "1"}]}

    assert said(officer, make_formula_contract(officer, terms=terms), percent=percent)[1:] == [slip]


def test_a_slip_is_found_in_what_is_left_of_a_lump_sum(officer):
    """400 is accepted. The clause gives 400 + 600 × 1.085."""
    contract = make_formula_contract(officer, {}, FIXED | {"applies_to": "deliveries"})
    item = add_item(
        contract=contract, code="A", name="A", amount=Decimal(1000), is_lump_sum=True, by=officer
    )
    record_acceptance(
        contract=contract, item=item, accepted_on=date(2022, 5, 2), amount=Decimal(400), by=officer
    )

    assert said(officer, contract, A="1060") == [
        "claimed-rates-differ",
        "claim-ignores-fixed-share",
    ]


def test_each_line_of_an_estimate_may_have_its_own_slip(officer):
    """The clause gives 400 + 600 × 1.2, 500 for the late line, and 30 × 1.2."""
    contract = make_formula_contract(officer, {}, {"groups": GROUPS, "applies_to": "deliveries"})
    make_line(officer, contract, "M", "1000.00", group="Materials")
    make_line(officer, contract, "W", "500.00", group="Wages", due_on="2022-06-01")
    make_line(officer, contract, "U", "30.00", "10", group="Materials")
    accept(officer, contract, "2022-05-02", "400", "M")

    assert said(officer, contract, percent="10", M="1200", W="525", U="33") == [
        "claim-not-by-group",
        "claimed-rates-differ",
        "claim-moves-accepted",
        "claim-late-line",
        "claim-ignores-groups",
    ]


def test_the_percentage_of_the_only_group_is_right(officer):
    contract = make_formula_contract(officer, terms={"groups": GROUPS}, groups={"A": "Materials"})

    assert said(officer, contract, percent="20") == ["claim-agrees"]
