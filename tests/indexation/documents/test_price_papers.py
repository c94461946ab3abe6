"""Fixed prices and estimates. All costs go 100, 110, 121; materials 100, 120, 126; wages 100, 105,
115.5."""

import io
import json
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from django.core.management import CommandError

from indexation.documents.inputs import inputs_file
from indexation.documents.workbook import workbook
from indexation.sharing.services import share
from tests.support.contracts import accept, amend, make_line
from tests.support.documents import all_recalculated
from tests.support.formula_contracts import ALL, GROUPS, cost_figures, make_formula_contract
from tests.support.indexation import make_indexed_contract, make_request, sign
from tests.support.shared import calculate

FIRST, SECOND = "2022-07-15", "2023-01-15"
NO_RISE = {"when_late": "no-rise", "base": "first"}
HALF = [{"series": ALL, "weight": "0.5"}]


@pytest.fixture(autouse=True)
def figures(db):
    cost_figures()


def works(by, finish_on=None, **terms):
    terms = {"applies_to": "deliveries"} | terms
    return make_formula_contract(by, {}, terms, value="100000", due_on=finish_on)


def fixed_price(by, **terms):
    accept(by, contract := works(by, **terms), "2022-05-01", "40000")
    return make_request(by, contract, FIRST)


def second_round(by, accepted, **terms):
    contract = sign(by, fixed_price(by, **terms)).contract
    accept(by, contract, "2022-10-01", accepted)
    return make_request(by, contract, SECOND)


def estimate(by, due_on=None, **terms):
    contract = works(by, groups=GROUPS, **terms)
    make_line(by, contract, "M", "60000.00", group="Materials")
    make_line(by, contract, "W", "29000.00", group="Wages", due_on=due_on)
    make_line(by, contract, "U", "25.00", "400", due_on=due_on)
    make_line(by, contract, "N", "600.00", is_indexed=False)
    accept(by, contract, "2022-05-01", "20000", "M")
    accept(by, contract, "2022-05-01", "5000.50", "W")
    accept(by, contract, "2022-05-01", code="U", quantity="100")
    return make_request(by, contract, FIRST)


def late_after_a_typed_amendment(by, base, **answer):
    contract = works(by, date(2022, 12, 1), when_late="no-rise", base=base)
    make_line(by, contract, "A", "70000.00")
    make_line(by, contract, "B", "30000.00")
    accept(by, contract, "2022-05-01", "40000", "A")
    rates = {"A": "73000.00", "B": "30600.00"}
    amend(by, contract, FIRST, rates, new_value="103600", settles_recalculation=True, **answer)
    return make_request(by, contract, SECOND)


def half_a_cent(by, due_on=None):
    """3,000 units at 33.33 are 99,990, which leaves a reserve of 10."""
    make_line(by, contract := works(by), "U", "33.33", "3000", due_on=due_on)
    accept(by, contract, "2022-05-01", code="U", quantity="1000.5")
    return make_request(by, contract, FIRST)


def under_an_index_ratio(by):
    clause = {"series": ALL, "applies_to": "deliveries", "wait_months": 0, "threshold_percent": "5"}
    contract = make_indexed_contract(by, {}, clause, value="100000", concluded_on="2022-01-20")
    accept(by, contract, "2022-05-01", "40000")
    return make_request(by, contract, FIRST)


def cases(by):
    """Each with its new contract value. An estimate has 1,000 that is not indexed."""
    return [
        (fixed_price(by), "106000"),
        # 42,000 is left, which was 40,000 at first.
        (second_round(by, "21000", components=HALF), "105100"),
        (second_round(by, "21000", components=HALF, base="first"), "105200"),
        # 43,999.94 was 39,999.95, and 1.15 of that is 45,999.9425.
        (second_round(by, "22000.06", total_cap_percent="15"), "108000"),
        # 10% both times, so 43,999.94 does not move.
        (second_round(by, "22000.06", cap_percent="10", base="first"), "106000"),
        (second_round(by, "22000.06", finish_on=date(2022, 12, 1), **NO_RISE), "106000"),
        # 68,000 + (5,000.50 + 25,199.475) + 10,750 + 1,000
        (estimate(by), "109949.98"),
        (estimate(by, total_cap_percent="8"), "104999.98"),  # 63,200 + 30,199.98 + 10,600 + 1,000
        (estimate(by, due_on=date(2022, 6, 1)), "108000"),
        (late_after_a_typed_amendment(by, "first"), "103600"),
        (late_after_a_typed_amendment(by, "previous", keeps_start=True), "103600"),
        (half_a_cent(by), "106658.34"),  # 33,346.67 + 1,999.5 × 36.66 + 10
        (half_a_cent(by, date(2022, 6, 1)), "100000"),
    ]


def stated(book, label):
    rows = book.worksheets[0].iter_rows(values_only=True)
    return next(Decimal(str(row[1])) for row in rows if str(row[0]).startswith(label))


def test_the_inputs_redo_the_new_price(officer):
    for request, value in cases(officer):
        (review,) = calculate("price-formula", json.loads(inputs_file(request)))["reviews"]
        assert Decimal(review["contract_value"]) == Decimal(value)
        assert review["rates"] == [str(rate) for rate in request.result.rates]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"late": [{"place": 3, "name": "x", "due_on": FIRST}]}, "scope.late[0].place"),
        ({"rises": {"to_base": "1/0", "to_first": "1"}}, "scope.rises.to_base"),
        ({"stays": "50000"}, "scope"),
        ({"stays": "100000.01"}, "scope.stays"),
    ],
)
def test_a_malformed_scope_names_its_field(officer, change, field):
    inputs = json.loads(inputs_file(estimate(officer)))
    inputs["scope"] |= change
    with pytest.raises(CommandError) as refusal:
        calculate("price-formula", inputs)
    assert (refusal.value.returncode, str(refusal.value).partition(": ")[0]) == (2, field)


@pytest.mark.program("soffice")
def test_the_workbook_recalculates_the_new_price_and_follows_what_is_accepted(officer, tmp_path):
    expected = [*cases(officer), (under_an_index_ratio(officer), "106000")]
    contents = [workbook(request, None) for request, _value in expected]
    edited = openpyxl.load_workbook(io.BytesIO(contents[0]))
    edited["What stays and what moves"]["C2"] = 90_000
    edited.save(out := io.BytesIO())
    *books, changed = all_recalculated([*contents, out.getvalue()], tmp_path)
    assert [stated(book, "New contract value") for book in books] == [
        Decimal(value) for _request, value in expected
    ]
    assert {stated(book, "New rates") for book in books} == {0}
    assert (stated(changed, "New contract value"), stated(changed, "New rates")) == (101_000, 1)


def test_a_fixed_price_is_stated_with_what_stays_and_without_a_rate_table(client, officer, read):
    request = fixed_price(officer)
    for paper in ("notice", "amendment", "calculation"):
        text = read(request, paper)
        assert "as on 15 Jul 2022" in text
        assert "Contract value 40,000.00 60,000.00 10% 66,000.00 106,000.00" in text
        assert "Already accepted, at the old prices 40,000.00 EUR" in text
        assert "New contract value 106,000.00 EUR" in text
        assert "21% VAT 128,260.00 EUR" in text
        assert "Old rate" not in text
        assert "(clause" not in text
    page = client.get(share(request=request, by=officer).address).content.decode()
    assert "66,000.00" in page
    assert "Old rate" not in page


def test_an_estimate_states_each_line_and_only_unit_rates_as_rates(officer, read):
    text = read(estimate(officer), "amendment")
    assert "20,000.00 40,000.00 20% 48,000.00 68,000.00" in text
    assert "25.00 27.50" in text
    assert "60,000.00" not in text


def test_an_index_ratio_may_apply_to_what_is_accepted(officer, read):
    text = read(sign(officer, under_an_index_ratio(officer)), "amendment")
    assert "accepted on or after 15 Jul 2022" in text


def test_an_amendment_says_why_a_price_rises_by_less_than_its_percentage(officer, read):
    text = read(fixed_price(officer, total_cap_percent="4"), "amendment")
    assert "The total cap of 4% holds what is left at 62,400.00" in text


def test_a_late_suppliers_request_on_the_figure_already_settled_is_too_early(officer):
    contract = works(officer, date(2022, 7, 21), **NO_RISE)
    accept(officer, contract, "2022-05-01", "40000")
    amend(officer, contract, FIRST, {}, new_value="103000", settles_recalculation=True)
    request = make_request(officer, contract, "2022-07-25")
    (review,) = calculate("price-formula", json.loads(inputs_file(request)))["reviews"]
    assert list(request.result.reasons) == review["reasons"] == ["figure-too-early"]
