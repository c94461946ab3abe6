"""The workbook as LibreOffice recalculates it. Expected rates are worked out here, in decimals."""

import io
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

import openpyxl
import pytest
from django.utils import translation

from contracts.services import add_item
from indexation.documents.workbook import workbook
from indexation.models.clause import COLUMNS
from series.services.own import create_series
from tests.support.contracts import amend
from tests.support.documents import all_recalculated
from tests.support.figures import put
from tests.support.indexation import make_indexed_contract, make_request

pytestmark = pytest.mark.program("soffice")

FINE = "0.012345"
# Several of these land on exactly half a cent at 10.1%, 15% or 12.5%.
RATES = ["100.00", "12.35", "5.00", "0.10", "1.90", "8.04", "1234565.00", FINE, "0"]
EXCESS = {"preset": "inflation-excess"}
EARLIER = {"earlier_signed_on": "2021-07-01", "earlier_index_month": "2021-06"}

# The end index from a start of 100, or annual inflation; the terms; and the factor, if any.
CASES = {
    "a rise": ("110.10", {}, "1.101"),
    "a fall": ("87.50", {}, "0.875"),
    "exactly ten is not enough": ("110.00", {}, None),
    "exactly ten reaches": ("110.00", {"threshold_inclusive": True}, "1.1"),
    "k on a half is rounded up": ("110.05", {"change_decimals": 1}, "1.101"),
    "k rounded down to the threshold": ("110.04", {"change_decimals": 1}, None),
    "a share": ("125.00", {"share_percent": "50", "rate_decimals": 4}, "1.125"),
    "a share and a cap": ("140.00", {"share_percent": "50", "cap_percent": "15"}, "1.15"),
    "a capped fall": ("70.00", {"cap_percent": "15", "rate_decimals": 2}, "0.85"),
    "on deliveries": ("110.10", {"applies_to": "deliveries"}, "1.101"),
    "too early": ("120.00", {"wait_months": 14}, None),
    "after an earlier one": ("115.00", {"wait_months": 14, **EARLIER}, "1.15"),
    "too soon after it": ("115.00", {"interval_months": 60, **EARLIER}, None),
    "a lower threshold": ("106.00", {"threshold_percent": "5"}, "1.06"),
    "inflation": ("22.5", EXCESS, "1.125"),
    "deflation": ("-12.5", EXCESS, "0.975"),
    "inflation of exactly ten": ("10.0", EXCESS, "1"),
    "inflation below the threshold": ("9.9", EXCESS, None),
    "a figure too early": ("22.5", EXCESS | {"figure_month_number": 13}, None),
    "a capped excess": ("22.5", EXCESS | {"figure_month_number": 12, "cap_percent": "5"}, "1.05"),
}


def test_every_term_that_a_formula_must_repeat_has_a_case():
    # These choose the figures and rates that the workbook is given.
    inputs = {"start_month", "from_current_rates"}
    tried = {name for _figure, terms, _factor in CASES.values() for name in terms}
    assert COLUMNS.keys() - inputs - tried == set()


def request_on(officer, number, figure, terms):
    ratio = "preset" not in terms
    kind = "index" if ratio else "inflation"
    series = create_series(code=f"case-{number}", name="Made up", kind=kind, by=officer)
    put(series, {"2021-06": "100.00", "2022-06": figure} if ratio else {"2022-05": figure})
    rates = {str(code): rate for code, rate in enumerate(RATES)}
    contract = make_indexed_contract(officer, rates, terms | {"series": series}, value="9000005.00")
    return make_request(officer, contract, ordered_value="1000.00")


def times(amount, factor, places=2):
    return (Decimal(amount) * Decimal(factor)).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


def new_rates(book):
    return [Decimal(str(cell.value)) for cell in book.worksheets[1]["F"][1:]]


def cells(book):
    return {row[0].value: row[1] for row in book.worksheets[0].iter_rows()}


def test_every_term_of_both_clauses_recomputes_to_the_cent(officer, tmp_path):
    requests = [request_on(officer, n, *case[:2]) for n, case in enumerate(CASES.values())]
    books = all_recalculated([workbook(request, None) for request in requests], tmp_path)
    for (name, (_figure, terms, factor)), book in zip(CASES.items(), books, strict=True):
        found = cells(book)
        places = {rate: terms.get("rate_decimals", 6 if rate == FINE else 2) for rate in RATES}
        expected = [times(one, factor, places[one]) if factor else Decimal(one) for one in RATES]
        assert new_rates(book) == expected, name
        assert found["Conditions are met"].value == ("Yes" if factor else "No"), name
        (differing,) = [cell for label, cell in found.items() if "that differ" in str(label)]
        assert differing.value == 0, name
        if "preset" not in terms:
            value = 1000 + times("8999005.00", factor or 1)
            assert Decimal(str(found["New contract value"].value)) == value, name


def test_a_kept_start_recomputes_from_the_earlier_rates_and_value(officer, round_figures, tmp_path):
    contract = make_indexed_contract(officer, {"A": "1480.00", "B": "0.0100"}, value="500000.00")
    answer = {"settles_recalculation": True, "keeps_start": True, "ordered_value": "100000"}
    amend(officer, contract, "2022-07-25", {"A": "1583.60"}, new_value="528000.00", **answer)
    request = make_request(officer, contract, "2023-08-25", ordered_value="207000")
    (book,) = all_recalculated([workbook(request, None)], tmp_path)
    assert new_rates(book) == [Decimal("2131.20"), Decimal("0.0144")]
    assert cells(book)["New contract value"].value == 207_000 + 432_000


def test_the_formulas_are_live_and_only_ours(officer, contract, tmp_path):
    add_item(contract=contract, code="=1+1", name="=2+2", amount=Decimal(1), by=officer)
    request = make_request(officer, contract)

    def edited(changes):
        book = openpyxl.load_workbook(io.BytesIO(workbook(request, None)))
        for label, value in changes.items():
            cells(book)[label].value = value
        book.save(out := io.BytesIO())
        return out.getvalue()

    with translation.override("lt"):
        lithuanian = workbook(request, None)
    changed = [
        edited({"Start index": 100, "End index": 150}),
        edited({"Cap on one recalculation, %": 12}),
        edited({"Last day": date(2022, 7, 24)}),
    ]
    same, risen, capped, ended = all_recalculated([lithuanian, *changed], tmp_path)
    assert new_rates(same) == [Decimal("120.54"), Decimal("14.89"), Decimal("1.21")]
    assert [cell.value for cell in same.worksheets[1][4][:2]] == ["=1+1", "=2+2"]
    assert new_rates(risen) == [150, Decimal("18.53"), Decimal("1.5")]
    assert cells(risen)["New rates that differ from those stated"].value == 3
    assert new_rates(capped) == [112, Decimal("13.83"), Decimal("1.12")]
    assert new_rates(ended) == [100, Decimal("12.35"), 1]
