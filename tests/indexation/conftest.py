import pytest

from tests.support.indexation import make_indexed_contract, make_request, worked_example


@pytest.fixture
def contract(officer):
    worked_example()
    rates = {"A": "100.00", "B": "12.35"}
    return make_indexed_contract(officer, rates, value="200000.00")


@pytest.fixture
def draft(officer, contract):
    return make_request(officer, contract)
