from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from core.steps import Forbidden
from freight import services
from freight.selectors.cards import with_rate_today
from tests.support.contracts import amend
from tests.support.freight import LANE, take_order


def set_full_load(by, contract, rate, **fields):
    line = {"basis": "full-load", "rate": Decimal(rate), **LANE, **fields}
    return services.set_card_line(contract=contract, by=by, **line)


def full_load(by, contract, ordered_on):
    return take_order(by, contract, ordered_on, full_load=True, **LANE)


@pytest.mark.parametrize(
    ("load", "base_price"),
    [
        ({"weight_kg": 100}, "90.00"),
        ({"weight_kg": 999}, "249.75"),
        ({"weight_kg": 1000}, "200.00"),
        ({"weight_kg": 1000, "pallets": 3}, "210.00"),
        ({"full_load": True}, "1250.00"),
    ],
)
def test_the_card_gives_the_base_price(load, base_price, sale, officer):
    assert str(take_order(officer, sale, **LANE, **load).base_price) == base_price


def test_places_match_whatever_their_case_and_punctuation(sale, officer):
    order = take_order(officer, sale, origin="pl 61", destination="de-10", full_load=True)
    assert order.base_price == 1250


def test_a_later_card_replaces_the_whole_lane_from_its_day(sale, officer):
    set_full_load(officer, sale, "1300", starts_on=date(2021, 3, 10))
    assert full_load(officer, sale, "2021-03-09").base_price == 1250
    assert full_load(officer, sale, "2021-03-10").base_price == 1300
    with pytest.raises(Forbidden, match="no-break"):
        take_order(officer, sale, "2021-03-10", pallets=2, **LANE)


def test_a_stored_order_keeps_its_base_price_until_its_load_or_day_changes(sale, officer):
    order = full_load(officer, sale, "2021-03-09")
    set_full_load(officer, sale, "1300")
    assert services.change_order(order=order, reference="X", by=officer).base_price == 1250
    moved = services.change_order(order=order, ordered_on=date(2021, 3, 8), by=officer)
    assert moved.base_price == 1300


def test_an_amendment_reaches_the_card(sale, approver):
    code = sale.card_lines.get(basis="full-load").item.code
    amend(approver, sale, "2021-03-10", {code: "1400"})
    assert full_load(approver, sale, "2021-03-09").base_price == 1250
    assert full_load(approver, sale, "2021-03-10").base_price == 1400
    with pytest.raises(ValidationError, match="An amendment has set this rate"):
        set_full_load(approver, sale, "1300")


@pytest.mark.parametrize(("day", "rates"), [(9, [1250, None]), (10, [None, 1300])])
def test_only_a_line_in_force_has_a_rate_today(day, rates, sale, officer):
    set_full_load(officer, sale, "1300", starts_on=date(2021, 3, 10))
    lines = sale.card_lines.filter(basis="full-load").order_by("starts_on")
    assert [line.rate_today for line in with_rate_today(lines, date(2021, 3, day))] == rates


def test_deleting_a_line_takes_its_rate_away(sale, officer):
    services.delete_card_line(line=sale.card_lines.get(basis="full-load"), by=officer)
    assert sale.items.count() == 3
    with pytest.raises(Forbidden, match="no-break"):
        full_load(officer, sale, "2021-03-09")
