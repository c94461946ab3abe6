"""“What it would have given” under the clauses on one series."""

import pytest
import time_machine

from tests.support.contracts import make_contract
from tests.support.formula_contracts import put_on_the_tenth

pytestmark = pytest.mark.usefixtures("in_2023")


@pytest.fixture
def in_2023():
    with time_machine.travel("2023-08-20 09:00Z"):
        yield


def monthly(first_year, *runs):
    """Each run is a value and how many months it holds."""
    values = [value for value, months in runs for _ in range(months)]
    return {f"{first_year + at // 12}-{at % 12 + 1:02}": one for at, one in enumerate(values)}


def tried(visitor, contract, preset, **typed):
    text = visitor.submit("clause", contract, f"?preset={preset}", preview="", **typed)
    return text.partition("What it would have given")[2].partition("In plain words")[0]


@pytest.fixture
def index(db):
    """100 until June 2022, then 120, and 144 from June 2023."""
    put_on_the_tenth("lt-hicp", monthly(2021, ("100", 17), ("120", 12), ("144", 2)))


def test_an_index_ratio_goes_on_from_its_last_recalculation(visitor, officer, index):
    contract = make_contract(officer, {"A": "1"}, concluded_on="2021-06-15")
    text = tried(visitor, contract, "index-ratio")
    assert "10 Jul 2022 20.00% 120.00 10 Jul 2023 20.00% 144.00" in text
    assert "No change so far" in tried(visitor, contract, "index-ratio", threshold_percent="50")


def test_a_new_contract_is_tried_as_if_two_years_older(visitor, officer, index):
    contract = make_contract(officer, {"A": "1"}, concluded_on="2023-08-01")
    text = tried(visitor, contract, "index-ratio")
    assert "as if it had been concluded on 1 Aug 2021" in text
    assert "1 Aug 2022 20.00% 120.00" in text


def test_an_inflation_excess_starts_again_from_the_first_price(visitor, officer):
    inflation = monthly(2022, ("5", 7), ("14", 6), ("12", 6))
    put_on_the_tenth("lt-cpi-annual", inflation, base=None)
    contract = make_contract(officer, {"A": "1"}, concluded_on="2022-01-15")
    text = tried(visitor, contract, "inflation-excess")
    # A request takes the figure published in the month before its own: August's, then April's.
    assert "1 Oct 2022 4.00% 104.00 1 Jun 2023 2.00% 102.00" in text


def test_a_series_without_figures_is_linked(visitor, officer):
    contract = make_contract(officer, {"A": "1"}, concluded_on="2021-06-15")
    assert "Import or pull the missing figures" in tried(visitor, contract, "index-ratio")
