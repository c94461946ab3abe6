"""The basket: 0.2 + 0.5 × 120 / 100 + 0.3 × 105 / 100 = 1.115."""

import json
from datetime import date

import pytest

from indexation.documents.inputs import inputs_file
from indexation.sharing.services import share
from series.selectors import find_series
from tests.support.figures import put
from tests.support.formula_contracts import (
    ALL,
    BASKET,
    GROUPS,
    cost_figures,
    make_formula_contract,
    make_formula_request,
)
from tests.support.indexation import sign
from tests.support.shared import calculate

RATES = {"A": "100.00", "B": "12.35", "C": "40.00"}
PAPERS = ("notice", "amendment", "calculation")


@pytest.fixture
def ask(officer):
    cost_figures()

    def made(terms, on="2022-07-15", groups=None, **fields):
        contract = make_formula_contract(officer, RATES, terms, groups, **fields)
        return make_formula_request(officer, contract, on)

    return made


def redone(request):
    return calculate("price-formula", json.loads(inputs_file(request)))["reviews"][0]


def test_each_paper_states_a_baskets_parts_and_limits_and_cites_no_sample_text(ask, read):
    tiers = [{"from_percent": "2", "share_percent": "80"}]
    limits = {"threshold_percent": "5", "tiers": tiers, "cap_percent": "7"}
    request = ask({"components": BASKET, **limits})
    for paper in PAPERS:
        text = read(request, paper)
        for stated in (
            f"{find_series('lt-construction-materials')}. ",
            "Published by: ",
            "(2021 = 100) January 2022 10 Feb 2022 100.0 June 2022 10 Jul 2022 120.0",
            "100.0 January 2022 120.0 June 2022 1.2 0.5 0.6",
            "100.0 January 2022 105.0 June 2022 1.05 0.3 0.315",
            "Fixed share 0.2 0.2 Factor 1.115",
            "by more than 5%",
            "The tiers together pass on 7.6000%",
            "Change by the formula 11.50% Change applied 7.00%",
            "12.35 13.21",
        ):
            assert stated in text, paper
        assert "(clause" not in text
        assert "lt-construction" not in text


def test_a_notice_stays_as_it_was_sent_after_the_signing(officer, ask, read):
    text = read(sign(officer, ask({"applies_to": "deliveries"}), "2022-07-20"), "notice")
    assert "accepted from the day on which both parties sign" in text
    assert "the present rates apply" in text


def test_a_back_dated_notice_does_not_say_that_the_present_rates_apply(ask, read):
    text = read(ask({"in_force_from": "request"}), "notice")
    assert "on or after 15 Jul 2022" in text
    assert "the present rates apply" not in text


def test_a_signed_amendment_gives_each_group_its_own_percentage(officer, ask, read):
    terms = {"groups": GROUPS, "applies_to": "deliveries", "change_decimals": 1}
    request = ask(terms, groups={"A": "Materials", "B": "Wages"})
    assert "accepted from the day on which both parties sign" in read(request, "amendment")
    text = read(sign(officer, request, "2022-07-20"), "amendment")
    for stated in (
        "Items in no group 10.0%",
        "Materials 20.0%",
        "Wages 5.0%",
        "Item A Materials h 100.00 120.00",
        "Item B Wages h 12.35 12.97",
        "Item C – h 40.00 44.00",
        "accepted on or after 20 Jul 2022",
    ):
        assert stated in text


def test_rates_that_count_from_the_review_name_its_day_before_signing(ask, read):
    terms = {"trigger": "schedule", "interval_months": 6, "in_force_from": "review"}
    request = ask(terms, "2022-07-28")
    for paper in ("notice", "amendment"):
        text = read(request, paper)
        assert "Review day 20 Jul 2022 Date of the request 28 Jul 2022" in text
        assert "orders placed on or after 20 Jul 2022" in text


def test_a_late_supplier_is_shown_both_factors(ask, read):
    text = read(ask({"when_late": "lower"}, due_on=date(2022, 6, 20)), "amendment")
    assert "due to finish on 20 Jun 2022" in text
    assert "Factor 1.1 The formula, as on the due day" in text
    assert "Change applied 8.00%" in text


def test_an_estimated_day_is_never_a_fact(ask, read):
    put("pl-cpi-monthly", {"2022-01": "101.9", "2022-02": "110.0", "2022-03": "105.0"})
    terms = {"components": [{"series": "pl-cpi-monthly", "weight": "1"}], "trigger": "crossing"}
    text = read(ask(terms | {"threshold_percent": "12"}, "2022-04-28"), "calculation")
    assert "Review day 15 Apr 2022 (estimated)" in text
    assert "February 2022 15 Mar 2022 (estimated) 110.0" in text
    assert "multiplied up from 100" in text
    assert "Factor 1.155" in text


@pytest.mark.parametrize(("base", "rate"), [("previous", "117.72"), ("first", "117.85")])
def test_the_inputs_redo_a_second_round_whatever_is_stored_since(officer, ask, base, rate):
    """108.50 × 1.085, or 100 × (0.15 + 0.85 × 1.21)."""
    first = ask({"components": [{"series": ALL, "weight": "0.85"}], "base": base})
    second = make_formula_request(officer, sign(officer, first).contract, "2023-01-15")
    before = inputs_file(second)
    put(ALL, {"2022-12": "122.0"}, base=2021, published_on=date(2023, 1, 12))
    assert inputs_file(second) == before
    assert json.loads(before)["rate_codes"] == list(RATES)
    assert redone(second)["rates"][0] == rate


def test_a_missing_figure_leaves_a_calculation_and_inputs_that_say_so(ask, read, get):
    request = ask({"end": {"lag_months": 3}})
    assert "April 2022 was expected on" in read(request, "calculation")
    assert redone(request)["reasons"] == ["figure-missing"]
    assert get(request, "workbook").status_code == 400


def test_the_shared_page_shows_the_formula_and_keeps_names_as_text(client, officer, ask):
    request = ask({"components": [BASKET[0] | {"name": "<b>Steel</b>"}, BASKET[1]]})
    page = client.get(share(request=request, by=officer).address).content.decode()
    for stated in ("&lt;b&gt;Steel&lt;/b&gt;", "0.315", "1.115", "Fixed share", "orders placed"):
        assert stated in page
