from datetime import date
from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.dates import Month
from core.figures import Figure
from core.steps import Forbidden
from freight.rules.audit import BilledLine, Cause, diagnose
from freight.rules.calculation import adjusted
from freight.rules.card import Basis, Break, Shipment, base_price
from freight.rules.fuel import Bands, FuelTerms, Share, Steps, fuel_percent

MARCH = Month(2021, 3)
BANDS = Bands(((D(2600), D(4)), (D(2800), D("5.5")), (D(3000), D(7))))


def fuel(formula, price, **terms):
    figures = [Figure("diesel", MARCH - 1, D(price))]
    return fuel_percent(month=MARCH, terms=FuelTerms(formula, **terms), figures=figures).percent


@pytest.mark.parametrize(
    ("formula", "price", "percent"),
    [
        (BANDS, "2599.99", None),
        (BANDS, "2799.50", D(4)),
        (BANDS, "2800", D("5.5")),
        (BANDS, "9000", D(7)),
        (Steps(D(4000), D(100), D("0.75")), "4299.99", D("1.5")),
        (Steps(D(4000), D(100), D("0.75")), "4300", D("2.25")),
        (Steps(D(4000), D(100), D("0.75")), "3901", D(0)),
        (Steps(D(4000), D(100), D("0.75")), "3850", D("-0.75")),
        (Share(D(4000), D(30)), "4500", D("3.75")),
        (Share(D(4000), D(30)), "3998", D("-0.02")),
    ],
)
def test_fuel_follows_diesel(formula, price, percent):
    assert fuel(formula, price) == percent


def test_fuel_may_be_kept_from_going_negative():
    assert fuel(Share(D(4000), D(30)), "3000", never_negative=True) == 0


def test_fuel_never_takes_a_neighbouring_months_diesel():
    assert fuel(BANDS, "2800", lag_months=2) is None


def test_dated_diesel_prices_count_once_they_reach_the_months_end():
    prices = [Figure("d", date(2021, 2, day), D(price)) for day, price in [(1, 2799), (22, 2800)]]
    later = Figure("d", date(2021, 3, 1), D(5000))
    assert fuel_percent(month=MARCH, terms=FuelTerms(BANDS), figures=prices).percent is None
    whole = fuel_percent(month=MARCH, terms=FuelTerms(BANDS), figures=[*prices, later])
    assert (whole.diesel_price, whole.percent) == (D("2799.50"), 4)


LANE = [
    Break(Basis.HUNDRED_KG, D(0), D(30), minimum=D(45)),
    Break(Basis.HUNDRED_KG, D(500), D("24.50")),
    Break(Basis.FLAT_BY_WEIGHT, D(5000), D(900)),
    Break(Basis.PALLET, D(2), D(80)),
    Break(Basis.FULL_LOAD, D(0), D(1250)),
]


@pytest.mark.parametrize(
    ("shipment", "amount"),
    [
        (Shipment(D(100)), "45.00"),
        (Shipment(D("499.9")), "149.97"),
        (Shipment(D(500)), "122.50"),
        (Shipment(D(501)), "122.75"),
        (Shipment(D(7000)), "900.00"),
        (Shipment(D(600), D(3)), "240.00"),
        (Shipment(D(600), D(1)), "147.00"),
        (Shipment(D(600), D(3), full_load=True), "1250.00"),
    ],
)
def test_the_highest_break_reached_gives_the_base_price(shipment, amount):
    assert base_price(shipment, LANE).amount == D(amount)


@pytest.mark.parametrize("shipment", [Shipment(), Shipment(pallets=D(1))])
def test_a_shipment_that_no_break_covers_is_refused(shipment):
    with pytest.raises(Forbidden):
        base_price(shipment, LANE)


@pytest.mark.parametrize(
    ("billed", "cause"),
    [
        ("990.00", Cause.COMPOUNDED),  # 1000 × 0.9 × 1.1
        ("990.01", Cause.COMPOUNDED),
        ("990.02", Cause.UNKNOWN),
        ("1100.00", Cause.NEGATIVE_LEFT_OUT),
        ("1200.00", Cause.SIGN_REVERSED),
        ("1020.00", Cause.WRONG_MONTH),
        ("1050.00", Cause.WRONG_MONTH),  # with that month's fuel too
        ("1030.00", Cause.WRONG_FUEL_MONTH),
        ("900.00", Cause.FUEL_LEFT_OUT),
        ("1400.00", Cause.WRONG_BASE),
    ],
)
def test_a_known_mistake_is_recognised(billed, cause):
    line = BilledLine(
        billed=D(billed),
        base_price=D(1000),
        caf_percent=D(-10),
        fuel_percent=D(10),
        other_bases=[D(1400)],
        nearby_factors={MARCH + 1: D(-8)},
        nearby_fuel={MARCH + 1: D(13)},
    )
    assert diagnose(line).cause == cause


def test_a_stated_base_price_that_differs_is_the_cause():
    line = BilledLine(billed=D(1234), base_price=D(1000), billed_base=D(1100))
    assert diagnose(line).cause == Cause.WRONG_BASE


@given(st.integers(0, 10**11), st.integers(-9999, 9999), st.integers(-9999, 9999))
def test_each_adjustment_is_whole_cents_of_the_base_price(base_cents, caf, fuel):
    def part(hundredths):
        size = (abs(base_cents * hundredths) + 5000) // 10_000
        return size if hundredths > 0 else -size

    price = adjusted(D(base_cents) / 100, D(caf) / 100, D(fuel) / 100)
    assert price.real_price * 100 == base_cents + part(caf) + part(fuel)
