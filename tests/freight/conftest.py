"""March 2021, whose orders follow February's euro: (3.82 − 4.5416) × 67 ÷ 3.82 = −12.66%."""

import pytest
import time_machine

from tests.support.freight import (
    enter_factor,
    enter_fuel,
    make_freight_contract,
    make_scheme,
    put_tables,
    set_fuel,
)


@pytest.fixture
def march():
    with time_machine.travel("2021-03-22 09:00Z") as traveller:
        yield traveller


@pytest.fixture
def carrier(march, officer):
    """Our own scheme, with February's factor ready to publish."""
    put_tables("2021-02", "4.5416")
    return make_scheme(officer, name="Road freight")


@pytest.fixture
def shipper(march, officer):
    """A carrier's scheme as entered. March's orders get −12.66% and 13.7% for fuel."""
    scheme = make_scheme(officer, name="Made-up Haulage", side="shipper", first_month="2021-02")
    set_fuel(officer, scheme, from_month="2021-02")
    enter_factor(officer, scheme, "2021-01", "-13.50")
    enter_factor(officer, scheme, "2021-02", "-12.66")
    enter_fuel(officer, scheme, "2021-02", "12")
    enter_fuel(officer, scheme, "2021-03", "13.7")
    scheme.refresh_from_db()
    return scheme


@pytest.fixture
def sale(carrier, officer):
    return make_freight_contract(officer, carrier, number="F-1")


@pytest.fixture
def purchase(shipper, officer):
    return make_freight_contract(officer, shipper, number="F-2")
