"""The docs' worked examples. The numbers are read from the pages, so neither can drift."""

import json
import re
from decimal import Decimal

import pytest

from tests.support.figures import put
from tests.support.freight import (
    make_freight_contract,
    make_scheme,
    put_tables,
    take_order,
)
from tests.support.indexation import worked_example
from tests.support.shared import ROOT, assert_has, calculate

pytestmark = pytest.mark.django_db

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMAND = re.compile(r"echo '([^']+)'[\s\\]*\|\s*ratebook calculate ([\w-]+) -")
RATIO = {"series": "lt-hicp", "concluded_on": "2021-06-14", "requested_on": "2022-07-25"}


def said(page, sentence):
    """The numbers that the page has where the sentence has `#`."""
    text = " ".join((ROOT / "docs" / page).read_text(encoding="utf-8").split())
    found = re.search(re.escape(sentence).replace(r"\#", r"(−?[\d,]*\.?\d+)"), text)
    assert found, f"{page} no longer says: {sentence}"
    return [number.replace(",", "").replace("−", "-") for number in found.groups()]


def commands():
    found = [
        pytest.param(kind, request, id=f"{page.name}-{kind}")
        for page in PAGES
        for request, kind in COMMAND.findall(page.read_text(encoding="utf-8"))
    ]
    assert len(found) >= 2
    return found


@pytest.mark.parametrize(("kind", "text"), commands())
def test_every_calculate_command_gives_an_answer_with_its_working(kind, text):
    worked_example()
    put_tables("2021-02", "4.5416")
    result = calculate(kind, json.loads(text))
    assert result.get("reasons", []) == []
    assert result["steps"]


def test_the_index_ratio():
    start, end, k, old, new = said(
        "clauses.md",
        "concluded on 2021-06-14, with a request on 2022-07-25, compares June 2021 (#) with "
        "June 2022 (#). k is #%, and a rate of # becomes #.",
    )
    put("lt-hicp", {"2021-06": start, "2022-06": end}, base=2015)
    result = calculate("index-ratio", RATIO | {"rates": [old]})
    assert_has(result, {"change_percent": k, "rates": [new]})


def test_the_inflation_excess():
    inflation, old, new = said(
        "clauses.md", "in December 2022 takes October's #%, so a rate of # becomes #."
    )
    put("lt-cpi-annual", {"2022-10": inflation})
    request = {"series": "lt-cpi-annual", "in_force_on": "2022-01-10", "requested_on": "2022-12-05"}
    assert_has(calculate("inflation-excess", request | {"rates": [old]}), {"rates": [new]})


def test_a_rate_keeps_its_own_decimals():
    rates = said("clauses.md", "A rise of 20.5421% turns # into #, and # into #.")
    worked_example()
    assert calculate("index-ratio", RATIO | {"rates": rates[::2]})["rates"] == rates[1::2]


def test_what_was_ordered_keeps_its_price():
    value, ordered, first, more, second = said(
        "clauses.md",
        "value, from # | |---|---|---|---| "
        "| first | #, typed | 20% | 100,000 + 400,000 × 1.2 = # | "
        "| second | # more on record | 20% | 220,000 + 360,000 × 1.2 = # |",
    )
    put("lt-hicp", {"2021-06": "100", "2022-06": "120", "2023-07": "144"}, base=2015)
    request = RATIO | {"rates": ["1.00"], "contract_value": value, "ordered_value": ordered}
    assert_has(calculate("index-ratio", request), {"contract_value": first})
    request |= {
        "requested_on": "2023-08-25",
        "previous": {"signed_on": "2022-07-25", "index_month": "2022-06", "ordered_value": ordered},
        "contract_value": first,
        "ordered_value": str(Decimal(ordered) + Decimal(more)),
    }
    assert_has(calculate("index-ratio", request), {"contract_value": second})


def test_the_currency_and_fuel_adjustments():
    rate, caf, price, fuel, less, more, total = said(
        "freight.md",
        "February 2021's MR for the euro is #, so its CAF is #%. A March order of # with "
        "#% for fuel costs 1,250.00 − # + # = #.",
    )
    put_tables("2021-02", rate)
    order = {"currency": "EUR", "ordered_on": "2021-03-15", "base_price": price}
    result = calculate("caf", order | {"fuel_percent": fuel})
    assert_has(result, {"caf_percent": caf, "real_price": total})
    assert_has(result, {"currency_adjustment": f"-{less}", "fuel_adjustment": more})


def test_the_rate_card_imports_and_prices_a_shipment(officer):
    page = (ROOT / "docs/freight.md").read_text(encoding="utf-8")
    card = re.search(r"```csv\n(origin,.*?)```", page, re.DOTALL)[1]
    contract = make_freight_contract(officer, make_scheme(officer), card)
    order = take_order(officer, contract, origin="PL-61", destination="DE-10", weight_kg=1500)
    assert order.base_price == 15 * Decimal("19.80")
