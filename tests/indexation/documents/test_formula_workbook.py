"""A formula's workbook as LibreOffice recalculates it, and its inputs file as `calculate` does."""

import io
import json
import random
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from django.utils import translation

from core.dates import Month, months_through
from indexation.documents.inputs import inputs_file
from indexation.documents.workbook import workbook
from indexation.rules.formula.consistency import contradictions
from series.models import Frequency, Kind, Series
from tests.support.contracts import amend
from tests.support.documents import all_recalculated
from tests.support.figures import put
from tests.support.formula_contracts import (
    ALL,
    BASKET,
    GROUPS,
    MATERIALS,
    WAGES,
    cost_figures,
    formula_terms,
    make_formula_contract,
    make_formula_request,
    put_on_the_tenth,
)
from tests.support.indexation import sign
from tests.support.shared import calculate

# Several land on exactly half a cent at 11.5%.
RATES = {"A": "100.00", "B": "1.00", "C": "3.00", "D": "1234567.00", "E": "0.0300", "F": "12.35"}
DIFFERING = "New rates that differ from those stated"
RELATIVES, QUARTERS, DIESEL = "pl-cpi-monthly", "lt-wage", "diesel"


def new_rates(book):
    return [Decimal(str(cell.value)) for cell in book.worksheets[1]["F"][1:]]


def rows(book, label):
    return [row for row in book.worksheets[0].iter_rows() if str(row[0].value).startswith(label)]


def edited(content, changes):
    book = openpyxl.load_workbook(io.BytesIO(content))
    for label, value in changes.items():
        rows(book, label)[0][1].value = value
    book.save(out := io.BytesIO())
    return out.getvalue()


def amounts(text):
    return [Decimal(one) for one in text.split()]


@pytest.mark.program("soffice")
def test_a_basket_recalculates_to_the_cent_and_follows_each_input(officer, tmp_path):
    """0.2 + 0.5 × 120 / 100 + 0.3 × 105 / 100 = 1.115."""
    cost_figures()
    name = '=1+1 {factor} "x"'
    terms = {"components": [BASKET[0] | {"name": name}, BASKET[1]], "threshold_percent": "5"}
    request = make_formula_request(officer, make_formula_contract(officer, RATES, terms))
    content = workbook(request, None)
    unsaved = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    assert {cell.value for cell in unsaved.worksheets[1]["F"][1:]} == {None}
    unchanged = "100 1 3 1234567 0.03 12.35"
    changes = [
        ({}, "111.50 1.12 3.35 1376542.21 0.0335 13.77"),
        ({"June 2022": 150}, "126.50 1.27 3.80 1561727.26 0.0380 15.62"),
        ({"Weight": 0.2}, "105.50 1.06 3.17 1302468.19 0.0317 13.03"),
        ({"Threshold, %": 11.5}, unchanged),
        ({"Last day": date(2022, 7, 14)}, unchanged),
        ({"Months before the first review": 6}, unchanged),
        ({"Cap on one review": 10}, "110 1.10 3.30 1358023.70 0.0330 13.59"),
        ({"Cap on all reviews": 10}, "110 1.10 3.30 1358023.70 0.0330 13.58"),
        ({"Least change": 20}, "120 1.20 3.60 1481480.40 0.0360 14.82"),
        ({"Added to the change": -1.5}, "110 1.10 3.30 1358023.70 0.0330 13.59"),
        ({"Decimals of the factor": 2}, "112 1.12 3.36 1382715.04 0.0336 13.83"),
        (
            {"Decimals of the factor": 2, "The factor is rounded": "Always down"},
            "111 1.11 3.33 1370369.37 0.0333 13.71",
        ),
        ({"Decimals of new rates": 3}, "111.5 1.115 3.345 1376542.205 0.033 13.770"),
    ]
    contents = [edited(content, change) for change, _rates in changes]
    for language in ("lt", "pl"):
        with translation.override(language):
            contents.append(workbook(request, None))
    books = all_recalculated(contents, tmp_path)
    for (change, rates), book in zip([*changes, changes[0], changes[0]], books, strict=True):
        assert new_rates(book) == amounts(rates), change
    assert [rows(book, DIFFERING)[0][1].value for book in books[:2]] == [0, 6]
    assert rows(books[0], name)


def every_shape():
    """Round figures, so that exact halves and changes of exactly the threshold are common."""
    draw, months = random.Random(1), list(months_through(Month(2021, 1), Month(2023, 6)))
    for code, drift in ((ALL, 1), (MATERIALS, -1), (WAGES, 2)):
        levels = {str(one): 100 + drift * at + draw.randint(-6, 6) for at, one in enumerate(months)}
        put_on_the_tenth(
            code, {month: str(one) for month, one in (levels | {"2022-01": 100}).items()}
        )
    relatives = {str(one): f"{draw.randint(995, 1020) / 10}" for one in months}
    put_on_the_tenth(RELATIVES, relatives, base=None)
    quarters = [f"{year}-Q{number}" for year in (2021, 2022) for number in (1, 2, 3, 4)]
    put(QUARTERS, {one: str(1500 + 45 * at) for at, one in enumerate([*quarters, "2023-Q1"])})
    diesel = Series.objects.create(
        code=DIESEL, name="Diesel", kind=Kind.PRICE, frequency=Frequency.DAILY
    )
    put(diesel, {str(one.day(9)): f"{draw.randint(1200, 1700) / 1000}" for one in months})


def components(draw):
    codes = draw.sample([ALL, MATERIALS, WAGES, RELATIVES, QUARTERS, DIESEL], draw.randint(1, 3))
    weights = {1: ["1"], 2: ["0.45", "0.4"], 3: ["0.25", "0.35", "0.125"]}[len(codes)]
    return [
        {"series": code, "weight": weight, "earlier_months": draw.choice([0, 0, 0, 1])}
        | ({"start": "1.25"} if code == DIESEL and draw.random() < 0.5 else {})
        for code, weight in zip(codes, weights, strict=True)
    ]


def tiers(*pairs):
    return [{"from_percent": start, "share_percent": share} for start, share in pairs]


# Each case takes one of these in turn, and a few more by chance.
FEATURES = [
    {"start": {"lag_months": 1, "average_months": 3}, "average_decimals": 1},
    {"end": {"lag_months": 4, "average_months": 6}},
    {"start": {"latest": True}, "end": {"latest": True}},
    {"ratio_decimals": 2},
    {"term_decimals": 3},
    {"factor_decimals": 2},
    {"factor_decimals": 2, "factor_rounding": "up"},
    {"factor_decimals": 3, "factor_rounding": "down"},
    {"change_decimals": 0},
    {"rate_decimals": 4},
    {"threshold_percent": "2", "threshold_inclusive": True},
    {"threshold_percent": "60"},
    {"threshold_points": "0.1"},
    {"threshold_percent": "1", "test_series": ALL},
    {"threshold_percent": "1", "test_from": "previous", "base": "first"},
    {"threshold_percent": "10", "reverts": True, "base": "first"}
    | {"components": [{"series": DIESEL, "weight": "1", "start": "1.25"}]},
    {"tiers": tiers(("0", "100"), ("3", "50"), ("8", "25"))},
    {"tiers": tiers(("2", "80"))},
    {"step": {"every_percent": "2", "gives_percent": "0.5"}},
    {"margin_percent": "1.5"},
    {"pro_rata": True},
    {
        "floor_percent": "0",
        "keeps_peak": True,
        "components": [{"series": MATERIALS, "weight": "1"}],
    },
    {"floor_percent": "2", "cap_percent": "4"},
    {"total_cap_percent": "3.3"},
    {"total_cap_percent": "3.3", "components": [{"series": MATERIALS, "weight": "1"}]},
    {"when_late": "no-rise", "base": "first"},
    {"when_late": "no-rise"},
    {"when_late": "frozen", "end": {"latest": True}},
    {"when_late": "lower", "end": {"latest": True}},
    {"when_late": "lower", "threshold_percent": "1", "test_series": WAGES, "groups": GROUPS},
    {"groups": GROUPS, "cap_percent": "12"},
    {"most_reviews": 1},
    {"wait_months": 3, "interval_months": 12},
    {"trigger": "schedule", "wait_months": 9, "interval_months": 7},
    {"trigger": "crossing", "threshold_percent": "1", "end": {"latest": True}},
]


def drawn_terms(draw, feature):
    while True:
        given = {"components": components(draw), "end": {"lag_months": 5}}
        for one in (*draw.sample(FEATURES, 3), feature):
            given |= one
        if not contradictions(terms := formula_terms(**given)):
            return terms


def spread(officer):
    """A first review of each, and a second where the first could be signed."""
    every_shape()
    draw, found = random.Random(13), []
    for feature in FEATURES:
        terms = drawn_terms(draw, feature)
        groups = {"A": "Materials", "C": "Wages"} if terms.groups else None
        contract = make_formula_contract(officer, RATES, terms, groups, due_on=date(2023, 2, 25))
        found.append(first := make_formula_request(officer, contract, "2022-11-22"))
        if first.eligible and not (first.result.doubt or first.result.fault):
            sign(officer, first)
            found.append(make_formula_request(officer, contract, "2023-06-22"))
    return [request for request in found if request.result.measurement and not request.result.fault]


def assert_inputs_redo(request):
    (review,) = calculate("price-formula", json.loads(inputs_file(request)))["reviews"]
    terms, result = request.calculation.terms, request.result
    assert Decimal(review["factor"]) == result.measurement.main.shown_factor, terms
    assert review["eligible"] == result.eligible, terms
    assert review.get("rates", []) == [str(rate) for rate in result.rates], terms


@pytest.mark.program("soffice")
def test_a_spread_of_terms_gives_the_rules_cents_in_the_workbook_and_from_the_inputs(
    officer, tmp_path
):
    requests = spread(officer)
    second = [request for request in requests if request.number == 2 and request.eligible]
    assert len(second) > 15
    assert len([request for request in requests if not request.eligible]) > 2
    books = all_recalculated([workbook(request, None) for request in requests], tmp_path)
    for request, book in zip(requests, books, strict=True):
        terms = request.calculation.terms
        lines = request.lines.all()
        assert new_rates(book) == [line.new_rate or line.old_rate for line in lines], terms
        for label, worked, stated, *_note in book.worksheets[0].iter_rows(values_only=True):
            if isinstance(stated, int | float):
                assert worked == pytest.approx(stated, abs=1e-9), (label, terms)
            elif stated in ("Yes", "No"):
                assert worked == stated, (label, terms)
        assert_inputs_redo(request)


@pytest.mark.program("soffice")
def test_what_the_records_hold_back_is_held_back_in_the_workbook_and_the_inputs(officer, tmp_path):
    """A rate agreed at less does not rise while the supplier is late, nor any on an old figure."""
    cost_figures()
    terms = {"when_late": "no-rise", "base": "first"}
    late = make_formula_contract(
        officer, {"A": "100.00", "B": "30.00"}, terms, due_on=date(2022, 12, 1)
    )
    amend(officer, late, "2022-07-20", {"A": "107.00", "B": "31.00"}, settles_recalculation=True)
    again = make_formula_contract(officer, {"A": "100.00"}, {"margin_percent": "1"})
    sign(officer, make_formula_request(officer, again))
    requests = [
        make_formula_request(officer, late, "2023-01-15"),
        make_formula_request(officer, again, "2022-07-25"),
    ]
    books = all_recalculated([workbook(request, None) for request in requests], tmp_path)
    assert [new_rates(book) for book in books] == [amounts("107 31"), amounts("111")]
    for request in requests:
        assert_inputs_redo(request)


@pytest.mark.parametrize(("end", "rate"), [("2022-01", "102.00"), ("2022-06", "103.01")])
def test_the_inputs_redo_relatives_that_end_where_they_start(officer, end, rate):
    """Half is on relatives of 100.4 a month, which give 1.004⁵ = 1.02016 by June."""
    months = months_through(Month(2022, 1), Month.parse(end))
    put_on_the_tenth(RELATIVES, {str(one): "100.4" for one in months}, base=None)
    terms = {"components": [{"series": RELATIVES, "weight": "0.5"}], "margin_percent": "2"}
    contract = make_formula_contract(officer, {"A": "100.00"}, terms)
    request = make_formula_request(officer, contract, str((Month.parse(end) + 1).day(15)))
    assert request.result.rates == (Decimal(rate),)
    assert_inputs_redo(request)
