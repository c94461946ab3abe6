from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from freight import services
from freight.selectors.factors import standing_fuel_rates
from freight.services.refreshing import bring_up_to_date
from series.services import create_series
from tests.support.figures import put
from tests.support.freight import enter_fuel, first_of, set_fuel, take_order

SHARE = {"fuel_base_price": Decimal(4000), "fuel_percent": Decimal(30)}
STEPS = {"fuel_base_price": Decimal(4000), "fuel_step": Decimal(150), "fuel_percent": Decimal(2)}
BANDS = {"fuel_bands": [(Decimal(4400), Decimal(5)), (Decimal(4000), Decimal("2.5"))]}


@pytest.fixture
def diesel(march, officer):
    series = create_series(by=officer, code="diesel", name="Diesel", kind="price")
    put(series, {"2021-01": "4200", "2021-02": "4400"})
    return series


def percentages():
    return {f"{rate.month:%Y-%m}": rate.percent for rate in standing_fuel_rates()}


@pytest.mark.parametrize(
    ("method", "terms", "percent"), [("share", SHARE, 3), ("steps", STEPS, 4), ("bands", BANDS, 5)]
)
def test_march_follows_februarys_diesel(method, terms, percent, carrier, diesel, officer):
    set_fuel(officer, carrier, method, diesel=diesel, **terms)
    assert percentages() == {"2021-03": percent}


def test_a_month_waits_for_its_diesel_and_is_then_frozen(carrier, diesel, officer):
    set_fuel(officer, carrier, "share", diesel=diesel, fuel_lag_months=0, **SHARE)
    assert percentages() == {}
    for price in ("4800", "5200"):
        put(diesel, {"2021-03": price})
        bring_up_to_date(scheme_id=carrier.pk)
        assert percentages() == {"2021-03": 6}


def test_only_an_approver_has_stored_months_worked_out_again(carrier, diesel, officer, approver):
    set_fuel(officer, carrier, "share", diesel=diesel, **SHARE)
    services.set_fuel_terms(scheme=carrier, fuel_percent=Decimal(40), by=officer)
    assert percentages() == {"2021-03": 3}
    with pytest.raises(PermissionDenied):
        services.set_fuel_terms(scheme=carrier, again_from_month=first_of("2021-03"), by=officer)
    services.set_fuel_terms(scheme=carrier, again_from_month=first_of("2021-03"), by=approver)
    assert percentages() == {"2021-03": 4}


def test_switching_fuel_on_and_off_reaches_the_stored_orders(sale, carrier, approver):
    services.publish_ready(scheme=carrier, by=approver)
    order = take_order(approver, sale)
    set_fuel(approver, carrier)
    order.refresh_from_db()
    assert (order.state, order.real_price) == ("waits-for-fuel", None)
    set_fuel(approver, carrier, "none")
    order.refresh_from_db()
    assert order.real_price == Decimal("1091.75")


def test_a_corrected_percentage_prices_its_month_again(purchase, shipper, approver):
    orders = [take_order(approver, purchase, day) for day in ("2021-02-28", "2021-03-01")]
    with pytest.raises(ValidationError, match="takes a reason"):
        enter_fuel(approver, shipper, "2021-03", "10")
    enter_fuel(approver, shipper, "2021-03", "10", reason="Mistyped")
    for order in orders:
        order.refresh_from_db()
    assert [order.fuel_adjustment for order in orders] == [150, 125]


def test_a_method_names_the_terms_that_it_lacks(carrier, officer):
    with pytest.raises(ValidationError) as refusal:
        set_fuel(officer, carrier, "steps", **SHARE)
    assert set(refusal.value.message_dict) == {"diesel", "fuel_step"}


def test_a_scheme_without_fuel_takes_no_percentage(carrier, officer):
    with pytest.raises(ValidationError, match="no fuel adjustment"):
        enter_fuel(officer, carrier, "2021-03", "10")


def test_another_organisations_diesel_is_refused(carrier, officer, outsider):
    theirs = create_series(by=outsider, code="diesel", name="Diesel", kind="price")
    with pytest.raises(PermissionDenied):
        set_fuel(officer, carrier, "share", diesel=theirs, **SHARE)
