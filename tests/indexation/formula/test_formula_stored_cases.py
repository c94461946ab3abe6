"""The reference cases once more, as stored contracts that go through the services."""

from datetime import date
from decimal import Decimal

import pytest

from indexation import services
from tests.support.figures import load_real
from tests.support.formula_contracts import make_formula_contract, make_formula_request
from tests.support.indexation import sign
from tests.support.shared import cases


def is_of_rates(case):
    request = case.values[0]["request"] if case.values and case.values[0] else None
    return request is None or ("starts_on" in request and bool(request.get("rates")))


def confirmed(by, request):
    """The cases take each estimated publication day as the real one."""
    while request.result.doubt:
        day = request.result.doubt.on
        request = services.confirm_release_day(request=request, published_on=day, by=by)
    return request


@pytest.mark.parametrize("case", list(filter(is_of_rates, cases("price-formula.json"))))
def test_reference_case(officer, case):
    given = case["request"]
    terms = given["terms"] | {"components": given["components"]}
    load_real(
        *({one["series"] for one in given["components"]} | {terms.get("test_series")}) - {None}
    )
    rates = {f"R{place}": rate for place, rate in enumerate(given["rates"])}
    contract = make_formula_contract(officer, rates, terms, concluded_on=given["starts_on"])

    for expected in case["expect"]["reviews"]:
        request = confirmed(officer, make_formula_request(officer, contract, expected["on"]))

        assert list(request.result.reasons) == expected["reasons"]
        assert request.result.reviewed_on == date.fromisoformat(expected["on"])
        if not expected["eligible"]:
            services.withdraw_request(request=request, by=officer)
            continue
        signed = sign(officer, request).amendment.rates.order_by("item")
        assert [rate.amount for rate in signed] == [Decimal(one) for one in expected["rates"]]
