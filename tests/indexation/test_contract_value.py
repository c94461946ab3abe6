"""What was ordered keeps its price, through any number of recalculations."""

from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.core.management import CommandError

from contracts.selectors import current_value
from contracts.services import delete_order, reverse_amendment
from indexation import services
from indexation.models import Recalculation
from indexation.selectors import out_of_date
from tests.support.api import api_client
from tests.support.contracts import make_order
from tests.support.indexation import make_indexed_contract, make_request, sign
from tests.support.shared import calculate


@pytest.fixture
def contract(round_figures, officer):
    return make_indexed_contract(officer, value="500000.00")


@pytest.fixture
def first(officer, contract):
    """100,000 + 400,000 × 1.2 = 580,000."""
    return sign(officer, make_request(officer, contract, ordered_value="100000.00"))


def codes(request):
    return [step.code.removeprefix("indexation.") for step in request.result.warnings]


def test_a_second_recalculation_remembers_what_was_ordered(officer, contract, first):
    second = sign(officer, make_request(officer, contract, "2023-08-25"))
    assert current_value(contract) == 100_000 + 480_000 * Decimal("1.2")
    assert (codes(first), codes(second)) == ([], ["no-orders-since"])


def test_later_orders_add_to_a_total_that_was_typed(officer, contract, first):
    make_order(officer, contract, "2023-01-10", quantity="1000")
    second = sign(officer, make_request(officer, contract, "2023-08-25"))
    assert (current_value(contract), codes(second)) == (652_000, [])  # 220,000 + 360,000 × 1.2
    make_order(officer, contract, "2024-01-10", quantity="500")
    third = make_request(officer, contract, "2024-09-25")
    make_order(officer, contract, "2024-09-27", quantity="250")
    assert third.result.contract_value == 742_000  # 292,000 + 360,000 × 1.25
    sign(officer, third, "2024-09-30")
    assert current_value(contract) == 733_000  # 328,000 + 324,000 × 1.25


def test_recorded_orders_count_once_and_outlast_their_deletion(officer, contract):
    order = make_order(officer, contract, "2022-01-10", quantity="1000")
    sign(officer, make_request(officer, contract))
    second = make_request(officer, contract, "2023-08-25")
    assert second.result.contract_value == 676_000
    delete_order(order=order, by=officer)
    assert services.change_request(request=second, by=officer).result.contract_value == 676_000


def test_a_smaller_total_is_refused_until_the_first_is_reversed(officer, approver, contract, first):
    with pytest.raises(ValidationError, match=r"100,000\.00 had been ordered"):
        make_request(officer, contract, "2023-08-25", ordered_value="60000.00")
    reverse_amendment(amendment=first.amendment, reason="Wrong total", by=approver)
    again = make_request(officer, contract, "2023-08-25", ordered_value="60000.00")
    assert again.result.contract_value == 693_600  # 60,000 + 440,000 × 1.44


def test_an_open_request_that_forgot_must_be_worked_out_again(officer, contract, first):
    second = make_request(officer, contract, "2023-08-25")
    second.frozen["facts"]["ordered_value"] = "0.00"
    second.frozen["result"] |= {"contract_value": "696000.00", "warnings": []}
    second.save()
    assert out_of_date(Recalculation.objects.get(pk=second.pk)).code == "indexation.ordered-changed"


def test_with_no_orders_the_pages_ask(visitor, contract):
    visitor.submit("new_request", contract, requested_on="2022-07-25")
    assert list(visitor.errors) == ["ordered_value"]
    typed = {"starts_on": "2021-06-14", "requested_on": "2022-07-25", "contract_value": "500000"}
    visitor.submit("calculator", **typed)
    assert list(visitor.errors) == ["ordered_value"]
    text = visitor.submit("new_request", contract, requested_on="2022-07-25", ordered_value="0")
    assert "to 600,000.00 EUR" in text
    assert "No orders are given" not in text


def test_with_no_orders_the_api_warns(officer, contract):
    body = {"contract": contract.pk, "requested_on": "2022-07-25"}
    answer = api_client(officer).post("/api/v1/indexation/requests/", body, format="json").json()
    assert [step["code"] for step in answer["result"]["warnings"]] == ["indexation.no-orders"]


def test_calculate_takes_what_was_ordered_by_the_last_recalculation(round_figures):
    previous = {"signed_on": "2022-07-25", "index_month": "2022-06"}
    facts = {"series": "lt-hicp", "concluded_on": "2021-06-14", "requested_on": "2023-08-25"}
    facts |= {"rates": [], "contract_value": "580000.00", "previous": previous}
    assert calculate("index-ratio", facts)["warnings"][0]["code"] == "indexation.no-orders"
    previous["ordered_value"] = "100000.00"
    assert calculate("index-ratio", facts)["contract_value"] == "676000.00"
    with pytest.raises(CommandError, match="ordered_value"):
        calculate("index-ratio", facts | {"ordered_value": "99999.99"})


def test_a_total_below_the_recorded_orders_warns(officer, contract, visitor):
    make_order(officer, contract, "2022-01-10", quantity="1000")
    request = make_request(officer, contract, ordered_value="0.00")
    assert (request.result.contract_value, codes(request)) == (600_000, ["ordered-below-records"])
    assert "the records come to 100,000.00" in visitor.get("request", request)
    request = services.change_request(request=request, ordered_value=Decimal(100_000), by=officer)
    assert (request.result.contract_value, codes(request)) == (580_000, [])


def test_orders_entered_late_stop_a_request_that_states_less(officer, contract):
    request = make_request(officer, contract, ordered_value="50000.00")
    make_order(officer, contract, "2022-01-10", quantity="1000")
    with pytest.raises(ValidationError, match="warnings have changed"):
        sign(officer, request)
