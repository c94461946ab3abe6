"""Stored contracts under a price formula, round after round. The figures are `cost_figures`."""

from decimal import Decimal

import pytest

from indexation.models import Recalculation
from tests.support.formula_contracts import (
    BASKET,
    GROUPS,
    cost_figures,
    make_formula_contract,
    make_formula_request,
)
from tests.support.indexation import sign

DAYS = ("2022-07-15", "2023-01-15", "2023-07-15")


@pytest.fixture(autouse=True)
def figures(db):
    cost_figures()


def new_rates(request):
    if not request.eligible:
        return request.result.reasons[0]
    return " ".join(str(rate) for rate in request.result.rates)


def rounds(by, contract, days=DAYS):
    return [new_rates(sign(by, make_formula_request(by, contract, day))) for day in days]


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        # 0.2 + 0.5 × 1.2 + 0.3 × 1.05; then 1.05 and 1.1; then 0.9 and 126 / 115.5.
        ({"components": BASKET}, ["111.50", "117.63", "114.96"]),
        # 0.2 + 0.63 + 0.3465, and 0.2 + 0.567 + 0.378.
        ({"components": BASKET, "base": "first"}, ["111.50", "117.65", "114.50"]),
        # The third is 115.00 × 118 / 121.
        ({"total_cap_percent": "15"}, ["110.00", "115.00", "112.15"]),
        ({"total_cap_percent": "15", "base": "first"}, ["110.00", "115.00", "115.00"]),
    ],
)
def test_three_rounds(officer, terms, expected):
    assert rounds(officer, make_formula_contract(officer, terms=terms)) == expected


def test_each_group_takes_its_own_percentage(officer):
    contract = make_formula_contract(
        officer,
        {"A": "100.00", "M": "50.00", "W": "20.000"},
        {"groups": GROUPS},
        {"M": "Materials", "W": "Wages"},
    )

    assert rounds(officer, contract, DAYS[:2]) == ["110.00 60.00 21.000", "121.00 63.00 23.100"]


def test_a_signed_request_is_restored_with_each_components_figures(officer, client):
    contract = make_formula_contract(officer, terms={"components": BASKET})
    signed = Recalculation.objects.get(pk=sign(officer, make_formula_request(officer, contract)).pk)
    client.force_login(officer)

    parts = signed.result.measurement.main.parts
    assert [(one.end.shown, one.term) for one in parts] == [
        (Decimal(120), Decimal("0.6")),
        (Decimal(105), Decimal("0.315")),
    ]
    assert "111.50" in client.get(signed.get_absolute_url()).text
    assert client.get(contract.get_absolute_url()).status_code == 200
