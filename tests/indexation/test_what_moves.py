"""Amounts are worked by hand on these figures, from 100 in January 2022:

| request    | all costs      | materials    | wages        |
| 2022-07-15 | 110  (+10%)    | 120  (+20%)  | 105  (+5%)   |
| 2023-01-15 | 121  (+10%)    | 126  (+5%)   | 115.5 (+10%) |
| 2023-07-15 | 118 (−2.479…%) | 113.4 (−10%) | 126          |
"""

import re
from datetime import date
from decimal import Decimal

import lxml.html
import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from contracts import selectors
from contracts import services as contracts
from contracts.models import Order
from core.sentences import sentence
from indexation import services
from indexation.rules.frozen import thaw
from indexation.selectors import out_of_date
from tests.support.contracts import accept, amend, make_line, make_order
from tests.support.forms import Tab, signed_in, text_of
from tests.support.formula_contracts import ALL, GROUPS, cost_figures, make_formula_contract
from tests.support.indexation import make_indexed_contract, make_request, sign
from tests.support.prices import approve_waiting, call, require

FIRST, SECOND, THIRD = "2022-07-15", "2023-01-15", "2023-07-15"
HALF = [{"series": ALL, "weight": "0.5"}]


@pytest.fixture(autouse=True)
def figures(db):
    cost_figures()


def works(by, rates=None, value="100000", due_on=None, clause=None, groups=None, **terms):
    terms = {"applies_to": "deliveries"} | terms | ({"groups": GROUPS} if groups else {})
    return make_formula_contract(by, rates or {}, terms, clause=clause, value=value, due_on=due_on)


def estimate(by, value="100000", **terms):
    contract = works(by, value=value, groups=True, **terms)
    make_line(by, contract, "M", "60000.00", group="Materials")
    make_line(by, contract, "W", "30000.00", group="Wages")
    make_line(by, contract, "U", "25.00", "400")
    return contract


def value_after(by, contract, day, **signing):
    sign(by, make_request(by, contract, day), **signing)
    return str(selectors.current_value(contract))


def prices(contract):
    return [f"{rate.amount:.2f}" for rate in selectors.latest_rates(contract)]


def said(steps):
    return " ".join(sentence(step.code, step.values) for step in steps).replace("\xa0", " ")


def reverse_last(by, contract):
    last = selectors.last_amendment(contract)
    contracts.reverse_amendment(amendment=last, reason="A slip.", by=by)


def test_a_fixed_price_over_three_rounds(officer):
    contract = works(officer)
    accept(officer, contract, "2022-05-01", "40000")
    assert value_after(officer, contract, FIRST) == "106000.00"  # 40,000 + 60,000 × 1.1
    accept(officer, contract, "2022-10-01", "22000.55")
    assert value_after(officer, contract, SECOND) == "110399.95"  # 62,000.55 + 43,999.45 × 1.1
    assert value_after(officer, contract, THIRD) == "109199.96"  # … + 48,399.40 × 118 / 121
    working = said(contract.recalculations.get(number=2).result.steps)
    assert "62,000.55 had been accepted" in working
    assert "43,999.45 × 1.1 = 48,399.40" in working
    accept(officer, contract, "2023-08-01", "47199.41")
    with pytest.raises(ValidationError, match="more than the price"):
        accept(officer, contract, "2023-08-02", "0.01")


@pytest.mark.parametrize("as_line", [False, True])
@pytest.mark.parametrize(
    ("terms", "accepted", "value"),
    [
        # 42,000 is left of 63,000, and was 40,000 at first.
        ({"components": HALF}, "21000", "105100.00"),  # 61,000 + 42,000 × 1.05
        ({"components": HALF, "base": "first"}, "21000", "105200.00"),  # 61,000 + 40,000 × 1.105
        # 44,000 is left of 66,000, and was 40,000 at first.
        ({"total_cap_percent": "15"}, "22000", "108000.00"),  # 62,000 + 40,000 × 1.15
        ({"total_cap_percent": "15", "base": "first"}, "22000", "108000.00"),
        # 43,999.94 was 39,999.95, and 1.15 of that is 45,999.9425.
        ({"total_cap_percent": "15"}, "22000.06", "108000.00"),
    ],
)
def test_a_second_round_goes_back_to_the_first_prices(officer, terms, accepted, value, as_line):
    contract = works(officer, **terms)
    if as_line:
        make_line(officer, contract, "L", "100000.00")
    accept(officer, contract, "2022-05-01", "40000")
    value_after(officer, contract, FIRST)
    accept(officer, contract, "2022-10-01", accepted)
    assert value_after(officer, contract, SECOND) == value
    assert prices(contract) == [value] * as_line


def test_groups_move_apart_and_a_reversal_takes_one_round_back(officer, approver):
    contract = estimate(officer)
    accept(officer, contract, "2022-05-01", "20000", "M")
    accept(officer, contract, "2022-05-01", "5000.50", "W")
    accept(officer, contract, "2022-05-01", code="U", quantity="100")
    # 20,000 + 40,000 × 1.2; 5,000.50 + 24,999.50 × 1.05; 2,500 + 300 × 27.50
    assert value_after(officer, contract, FIRST) == "109999.98"
    assert prices(contract) == ["68000.00", "31249.98", "27.50"]
    accept(officer, contract, "2022-10-01", "18000", "M")
    accept(officer, contract, "2022-10-01", code="U", quantity="50")
    # 38,000 + 30,000 × 1.05; 5,000.50 + 26,249.48 × 1.1; 3,875 + 250 × 30.25
    assert value_after(officer, contract, SECOND) == "114812.43"
    assert prices(contract) == ["69500.00", "33874.93", "30.25"]

    reverse_last(approver, contract)
    assert prices(contract) == ["68000.00", "31249.98", "27.50"]
    accept(officer, contract, "2022-11-01", "10000", "M")
    assert value_after(officer, contract, SECOND) == "114312.43"  # 5% of 10,000 less


def test_the_total_cap_holds_each_line(officer):
    contract = estimate(officer, total_cap_percent="12")
    accept(officer, contract, "2022-05-01", "20000", "M")
    value_after(officer, contract, FIRST)
    assert prices(contract) == ["64800.00", "31500.00", "27.50"]
    assert value_after(officer, contract, SECOND) == "109600.00"
    assert prices(contract) == ["64800.00", "33600.00", "28.00"]
    assert [part.held for part in contract.recalculations.first().result.moved.parts] == [True] * 3


def test_a_reserve_and_a_line_that_is_not_indexed_stay(officer):
    contract = estimate(officer, value="105000")
    contracts.change_item(item=contract.items.get(code="W"), is_indexed=False, by=officer)
    assert value_after(officer, contract, FIRST) == "118000.00"  # + 12,000 + 1,000


def test_lines_are_recalculated_without_a_value(officer):
    contract = estimate(officer, value=None)
    accept(officer, contract, "2022-05-01", "20000", "M")
    assert value_after(officer, contract, FIRST) == "None"
    assert prices(contract) == ["68000.00", "31500.00", "27.50"]


def test_an_amount_of_the_whole_is_not_shared_out_among_lines(officer):
    contract = estimate(officer)
    with pytest.raises(ValidationError, match="which lines were accepted"):
        make_request(officer, contract, FIRST, ordered_value="20000")
    act = accept(officer, contract, "2022-05-01", "20000")
    with pytest.raises(ValidationError, match="which lines were accepted"):
        make_request(officer, contract, FIRST)
    contracts.delete_acceptance(acceptance=act, by=officer)
    assert make_request(officer, contract, FIRST, ordered_value="0").eligible


def test_an_amount_will_do_where_all_quantities_move_alike(officer):
    contract = works(officer)
    make_line(officer, contract, "U", "25.00", "4000")
    accept(officer, contract, "2022-05-01", "20000")
    assert value_after(officer, contract, FIRST) == "108000.00"


def test_the_value_of_open_rates_that_move_apart_is_not_guessed(officer):
    contract = works(officer, {"A": "10.00", "B": "10.00"}, groups=True)
    contracts.change_item(item=contract.items.first(), group="Wages", by=officer)
    result = make_request(officer, contract, FIRST, ordered_value="0").result
    assert (result.rates, result.contract_value) == ((Decimal("10.50"), 11), None)
    assert "value is not recalculated" in said(result.warnings)


def test_the_value_may_follow_the_main_formula(officer):
    contract = works(officer, {"A": "10.00"}, groups=True, value_by_main_formula=True)
    contracts.change_item(item=contract.items.get(), group="Wages", by=officer)
    accept(officer, contract, "2022-05-01", "40000")
    assert (value_after(officer, contract, FIRST), prices(contract)) == ("106000.00", ["10.50"])


def test_a_claim_is_of_a_lump_sums_whole_price(officer):
    contract = estimate(officer)
    accept(officer, contract, "2022-05-01", "20000", "M")
    materials, wages, _units = contract.items.values_list("pk", flat=True)
    claims = {materials: Decimal("72000.00"), wages: Decimal("31500.00")}
    request = make_request(officer, contract, FIRST, initiator="seller", claimed_rates=claims)
    assert [line.overclaimed for line in request.lines.all()] == [4000, 0, None]
    assert request.claim_differs


def test_prices_that_count_from_the_request_move_what_was_accepted_since(officer):
    contract = works(officer, in_force_from="request")
    accept(officer, contract, "2022-07-14", "40000")
    accept(officer, contract, FIRST, "10000")
    assert make_request(officer, contract, FIRST).result.contract_value == 106000
    assert sign(officer, contract.recalculations.get(), "2022-08-01").amendment.new_value == 106000


def test_the_first_prices_are_not_guessed(officer):
    earlier = {"earlier_signed_on": FIRST, "earlier_index_month": "2022-06"}
    with pytest.raises(ValidationError, match="made elsewhere"):
        make_request(officer, works(officer, base="first", clause=earlier), SECOND)


def test_what_is_accepted_before_the_signing_stays_too(officer):
    contract = estimate(officer)
    request = make_request(officer, contract, FIRST, ordered_value="0")
    accept(officer, contract, "2022-07-20", "10000", "M")
    accept(officer, contract, "2022-08-01", "10000", "M")
    assert out_of_date(request) is None
    signed = sign(officer, request, "2022-08-01")
    assert signed.amendment.effective_on == date(2022, 8, 2)
    assert (signed.amendment.new_value, prices(contract)[0]) == (110500, "68000.00")
    # 20,000 + 48,000 × 1.05 + 31,500 × 1.1 + 400 × 30.25
    assert value_after(officer, contract, SECOND) == "117150.00"


def test_an_earlier_act_puts_a_request_out_of_date(officer):
    contract = works(officer)
    request = make_request(officer, contract, FIRST)
    assert "Nothing is on record as accepted" in said(request.result.warnings)
    accept(officer, contract, "2022-05-01", "40000")
    assert out_of_date(request)
    assert services.change_request(request=request, by=officer).result.contract_value == 106000


def test_a_signed_amendment_keeps_what_it_counted(officer):
    contract = works(officer)
    act = accept(officer, contract, "2022-05-01", "40000")
    value_after(officer, contract, FIRST)
    with pytest.raises(ValidationError, match="reverse the amendment first"):
        accept(officer, contract, "2022-07-14", "1")
    with pytest.raises(ValidationError, match="reverse the amendment first"):
        contracts.delete_acceptance(acceptance=act, by=officer)


def test_a_stated_total_is_remembered(officer):
    contract = works(officer)
    sign(officer, make_request(officer, contract, FIRST, ordered_value="40000"))
    accept(officer, contract, "2022-10-01", "16000")
    assert value_after(officer, contract, SECOND) == "111000.00"  # 56,000 + 50,000 × 1.1


def test_a_stated_total_limits_new_acts_until_it_is_reversed(officer, approver):
    contract = works(officer)
    accept(officer, contract, "2022-05-01", "10000")
    sign(officer, make_request(officer, contract, FIRST, ordered_value="40000"))
    # The value is 106,000, of which 66,000 is left.
    with pytest.raises(ValidationError, match=r"106,000\.01.+ would be accepted in all"):
        accept(officer, contract, "2022-10-01", "66000.01")
    accept(officer, contract, "2022-10-01", "66000")
    page = text_of(signed_in(officer).get(contract.get_absolute_url()))
    assert re.search(r"typed into a recalculation\s*30,000.00.EUR\s*Not yet accepted\s*0.00", page)
    assert selectors.accepted_value(contract) == 106000
    reverse_last(approver, contract)
    assert selectors.accepted_value(contract) == 76000


def test_a_total_stated_as_ordered_leaves_room_for_its_acts(officer):
    contract = works(officer, {"A": "10.00"}, applies_to="orders")
    sign(officer, make_request(officer, contract, FIRST, ordered_value="40000"))
    accept(officer, contract, "2022-10-01", "106000")
    assert selectors.accepted_value(contract) == 106000


@pytest.mark.parametrize("code", [None, "L"])
def test_agreeing_on_less_applies_no_stretch_twice(officer, code):
    contract = works(officer)
    if code:
        make_line(officer, contract, code, "100000.00")
    accept(officer, contract, "2022-05-01", "40000")
    less = {"new_value": "103000", "settles_recalculation": True, "keeps_start": True}
    amend(officer, contract, FIRST, {code: "103000"} if code else {}, **less)
    accept(officer, contract, "2022-10-01", "21000")
    assert value_after(officer, contract, SECOND) == "109400.00"  # 61,000 + 40,000 × 1.21


def test_a_late_supplier_gets_no_rise_but_bears_a_fall(officer):
    contract = works(officer, due_on="2022-12-31", when_late="no-rise")
    assert value_after(officer, contract, FIRST) == "110000.00"
    assert make_request(officer, contract, SECOND).result.contract_value == 110000
    sign(officer, contract.recalculations.first())
    assert value_after(officer, contract, THIRD) == "107272.73"  # 110,000 × 118 / 121


@pytest.mark.parametrize("code", [None, "L"])
def test_a_late_supplier_keeps_what_was_agreed_at_less(officer, code):
    contract = works(officer, due_on="2022-12-31", when_late="no-rise", base="first")
    if code:
        make_line(officer, contract, code, "100000.00")
    accept(officer, contract, "2022-05-01", "40000")
    less = {"new_value": "103000", "settles_recalculation": True}
    amend(officer, contract, FIRST, {code: "103000"} if code else {}, **less)
    accept(officer, contract, "2022-10-01", "20000.01")
    assert make_request(officer, contract, SECOND).result.contract_value == 103000


def test_a_late_line_gets_no_rise_but_bears_a_fall(officer):
    contract = estimate(officer)
    for item in contract.items.exclude(code="W"):
        contracts.change_item(item=item, due_on=date(2022, 7, 14), by=officer)
    assert value_after(officer, contract, FIRST) == "101500.00"
    value_after(officer, contract, SECOND)
    value_after(officer, contract, THIRD)
    assert prices(contract) == ["54000.00", "37800.00", "24.38"]


def ratio(by, **clause):
    clause = {"series": ALL, "wait_months": 5, "threshold_percent": "5"} | clause
    contract = make_indexed_contract(by, clause=clause, concluded_on="2022-01-20", value="10000")
    make_order(by, contract, "2022-03-01", quantity="10", delivered_on="2022-04-01")
    make_order(by, contract, "2022-03-01", quantity="20", delivered_on=FIRST)
    make_order(by, contract, "2022-03-01", quantity="5", due_on="2022-06-01")
    return contract


@pytest.mark.parametrize(
    ("applies_to", "value", "first_day", "rates"),
    [
        ("orders", "10650.00", 16, [100, 100, 100]),  # 3,500 + 6,500 × 1.1
        ("deliveries", "10850.00", 15, [100, 110, 100]),  # 1,000 + 500 late + 8,500 × 1.1
    ],
)
def test_an_index_ratio_applies_to_orders_or_deliveries(
    officer, applies_to, value, first_day, rates
):
    contract = ratio(officer, applies_to=applies_to)
    assert value_after(officer, contract, FIRST) == value
    assert selectors.last_amendment(contract).effective_on == date(2022, 7, first_day)
    late = contract.orders.get(delivered_on=None)
    contracts.change_order(order=late, delivered_on=date(2022, 8, 1), by=officer)
    assert [one.rate for one in selectors.priced(Order.objects.order_by("pk"))] == rates


def test_a_request_stored_without_the_term_applied_to_orders(officer):
    request = make_request(officer, ratio(officer), FIRST)
    frozen = request.frozen
    del frozen["terms"]["applies_to"], frozen["facts"]["scope"], frozen["result"]["moved"]
    assert thaw(frozen).terms == request.contract.clause.terms
    assert thaw(frozen).terms.applies_to == "orders"


def test_the_term_stays_once_an_amendment_rests_on_it(officer):
    contract = ratio(officer)
    value_after(officer, contract, FIRST)
    with pytest.raises(ValidationError, match="Reverse the amendment first"):
        services.set_clause(contract=contract, applies_to="deliveries", by=officer)


def test_calculate_takes_the_term(officer):
    terms = {"wait_months": 5, "threshold_percent": "5", "applies_to": "deliveries"}
    asked = {"series": ALL, "concluded_on": "2022-01-20", "requested_on": FIRST, "terms": terms}
    asked |= {"rates": ["1.00"], "contract_value": "1000", "ordered_value": "400"}
    answer = call(officer, "post", "calculations/index-ratio", asked).json()
    assert (answer["contract_value"], answer["moved"]["parts"][0]["left"]) == ("1060.00", "600.00")


def test_the_second_person_sees_the_prices_as_recounted(officer, approver):
    contract = estimate(officer)
    request = services.send_request(request=make_request(officer, contract, FIRST), by=officer)
    accept(officer, contract, "2022-07-20", "20000", "M")
    require(officer.organisation, "two_people")
    services.approve_request(request=request, by=approver)
    path = f"indexation/requests/{request.pk}/sign"
    assert call(officer, "post", path, {"signed_on": "2022-08-01"}).status_code == 202
    assert ("Line M", "60,000.00 EUR", "68,000.00 EUR") in approve_waiting(approver)
    assert selectors.current_value(contract) == 110500


def test_the_pages_ask_for_and_show_what_was_accepted(officer):
    contract, client = works(officer), signed_in(officer)
    tab = Tab(client, reverse("indexation:new_request", args=[contract.pk]), having="note")
    assert "Say how much has been accepted" in text_of(tab.send(requested_on=FIRST))
    page = client.get(tab.send(requested_on=FIRST, ordered_value="40000").url)
    cells = lxml.html.fromstring(page.content).xpath("//table[@id='moved']//td/text()")
    assert cells[:2] + cells[3:] == ["40,000.00", "60,000.00", "66,000.00", "106,000.00"]
    assert "Old rate" not in text_of(page)


@pytest.mark.parametrize(("applies_to", "is_offered"), [("deliveries", True), ("payments", False)])
def test_certificates_take_the_place_of_acceptances(officer, applies_to, is_offered):
    contract = works(officer, applies_to=applies_to, base="first")
    page = text_of(signed_in(officer).get(contract.get_absolute_url()))
    assert ("Record an acceptance" in page) == is_offered


def test_two_halves_of_a_cent_leave_no_negative_reserve(officer):
    contract = works(officer, value="99990")
    make_line(officer, contract, "U", "33.33", "3000")
    accept(officer, contract, "2022-05-01", code="U", quantity="1000.5")
    result = make_request(officer, contract, FIRST).result
    assert result.contract_value == Decimal("106648.34")  # 33,346.67 + 1,999.5 × 36.66
    assert len(result.moved.parts) == 1
