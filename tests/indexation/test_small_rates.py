"""A rate keeps its own decimals, and set ones never make nonsense of it."""

import io
from datetime import date
from decimal import Decimal

import docx
import openpyxl
import pytest
from django.core.exceptions import ValidationError
from django.core.management import CommandError
from django.urls import reverse

from contracts.selectors import latest_rates
from core.documents.word import word
from core.imports.running import run_import
from indexation import services
from indexation.documents.amendment import amendment
from indexation.models import Clause, Recalculation, Verdict
from indexation.selectors import clause_of, out_of_date
from indexation.selectors.lookback import look_back
from tests.support.api import api_client
from tests.support.contracts import make_order
from tests.support.figures import put
from tests.support.indexation import make_indexed_contract, make_request, sign, worked_example
from tests.support.shared import calculate

RATIO = {"series": "lt-hicp", "concluded_on": "2021-06-14", "requested_on": "2022-07-25"}
EXCESS = {"series": "lt-cpi-annual", "in_force_on": "2022-01-15", "requested_on": "2022-12-28"}


@pytest.fixture
def figures(db):
    worked_example()


def test_calculate_keeps_each_rates_own_decimals(figures):
    # × 138.31 / 114.74, and × 1.136
    ratio = calculate("index-ratio", RATIO | {"rates": ["0.012", "0.0100", "7", "12.35"]})
    assert ratio["rates"] == ["0.014", "0.0121", "8.44", "14.89"]
    assert calculate("inflation-excess", EXCESS | {"rates": ["0.0042"]})["rates"] == ["0.0048"]


@pytest.mark.parametrize(
    ("kind", "facts", "rate", "said"),
    [
        ("index-ratio", RATIO, "0.012", "turn 0.012 into 0.01"),
        ("inflation-excess", EXCESS, "0.0042", "0.0042 to nothing"),
    ],
)
def test_calculate_refuses_decimals_that_spoil_a_rate(figures, kind, facts, rate, said):
    with pytest.raises(CommandError, match=f"rate_decimals.*{said}.*leave it empty"):
        calculate(kind, facts | {"rates": ["100", rate], "terms": {"rate_decimals": 2}})


@pytest.mark.parametrize(
    ("rate", "terms", "new", "warning"),
    [
        ("0.126", {"rate_decimals": 2}, "0.15", "decimals-coarse"),
        ("0.01", {}, "0.01", "rounded-away"),
    ],
)
def test_rounding_that_only_blurs_a_rate_warns(figures, rate, terms, new, warning):
    result = calculate("index-ratio", RATIO | {"rates": [rate], "terms": terms})
    assert result["rates"] == [new]
    assert [step["code"] for step in result["warnings"]] == [f"indexation.{warning}"]


def test_decimals_do_not_shrink_from_one_recalculation_to_the_next(officer):
    put("lt-hicp", {"2021-06": "120.00", "2022-06": "100.00", "2023-07": "130.00"}, base=2015)
    contract = make_indexed_contract(officer, {"A": "0.012", "B": "0.0100"})
    first = sign(officer, make_request(officer, contract))
    (table,) = [
        t
        for t in docx.Document(io.BytesIO(word(amendment(first, None)))).tables
        if "Item A" in t._tbl.xml
    ]
    assert [cell.text for cell in table.rows[1].cells[-2:]] == ["0.012", "0.010"]
    sign(officer, make_request(officer, contract, "2023-08-25"))
    # 0.010 × 1.3, and 0.0083 × 1.3 = 0.01079
    assert [rate.amount for rate in latest_rates(contract)] == [Decimal("0.013"), Decimal("0.0108")]


def test_a_clause_stored_with_two_decimals_says_how_to_mend_it(
    in_july_2022, figures, officer, visitor
):
    contract = make_indexed_contract(officer, {"A": "0.012"}, {"rate_decimals": 2})
    assert "would turn 0.012 into 0.01" in visitor.open(contract.get_absolute_url())
    verdict = api_client(officer).get(
        f"/api/v1/indexation/clauses/{contract.clause.pk}/verdict/", {"on": "2022-07-25"}
    )
    assert verdict.json()["rates"] == []
    assert verdict.json()["warnings"][0]["code"] == "indexation.decimals-turn"
    assert "leave it empty" in visitor.submit("new_request", contract, requested_on="2022-07-25")
    assert not Recalculation.objects.exists()
    visitor.submit("clause", contract, rate_decimals="")
    assert "0.012 EUR 0.014 EUR" in visitor.submit("new_request", contract)


def test_a_request_frozen_with_a_spoilt_rate_cannot_be_signed(figures, officer):
    contract = make_indexed_contract(officer, {"A": "0.012"})
    request = services.send_request(request=make_request(officer, contract), by=officer)
    Clause.objects.update(rate_decimals=2)
    request.frozen["terms"]["rate_decimals"], request.frozen["result"]["rates"] = 2, ["0.01"]
    request.save()
    request.lines.update(new_rate=Decimal("0.01"))
    with pytest.raises(ValidationError, match=r"turn 0\.012 into 0\.01"):
        sign(officer, Recalculation.objects.get())
    services.set_clause(contract=contract, rate_decimals=None, by=officer)
    assert out_of_date(Recalculation.objects.get()).code == "indexation.clause-changed"
    sign(officer, services.change_request(request=request, by=officer))
    assert latest_rates(contract)[0].amount == Decimal("0.014")


@pytest.mark.parametrize("decimals", [None, 2])
def test_the_stake_and_the_look_back_follow_the_small_rate(figures, officer, decimals):
    contract = make_indexed_contract(officer, {"A": "0.012"}, {"rate_decimals": decimals})
    for day in ("2022-03-01", "2022-07-28"):
        make_order(officer, contract, day, quantity="1000000")
    services.refresh_verdicts([contract.pk], date(2022, 7, 25))
    verdict = Verdict.objects.get()
    assert (verdict.yearly_amount, verdict.favours) == (2000, "them")
    assert look_back(clause_of(contract), date(2022, 7, 31))[-1].difference == 2000


def test_a_register_sets_no_decimals_and_undoes_none(figures, officer):
    old = make_indexed_contract(officer, clause={"rate_decimals": 2}, number="OLD")
    rows = "".join(
        f"{number},{old.buyer.name},{old.seller.name},2021-06-14,index-ratio\n"
        for number in ("OLD", "NEW")
    )
    file = f"Contract number,Buyer,Seller,Concluded on,Price clause\n{rows}".encode()
    notes = run_import("register", file, by=officer, name="contracts.csv").notes
    decimals = dict(Clause.objects.values_list("contract__number", "rate_decimals"))
    assert decimals == {"OLD": 2, "NEW": None}
    assert not any("adjusted" in note for note in notes)


def test_the_calculator_keeps_decimals_and_names_the_term(figures, visitor):
    typed = {"starts_on": "2021-06-14", "requested_on": "2022-07-25", "rates": "0.0100"}
    assert "0.0100 0.0121" in visitor.submit("calculator", **typed)
    visitor.submit("calculator", **typed, rate_decimals="0")
    assert list(visitor.errors) == ["rate_decimals"]


def new_rates_from(file, officer, number="S-1"):
    contract = make_indexed_contract(officer, {}, number=number)
    run_import("rates", file, by=officer, target=contract)
    return [str(rate) for rate in make_request(officer, contract).result.rates]


def test_a_workbook_rate_has_the_decimals_that_its_cell_shows(figures, officer):
    book = openpyxl.Workbook()
    book.active.append(["Item code", "Item", "Rate"])
    cells = [(0.05, "0.0000"), (0.01, '#,##0.0000\\ "€"'), (0.00425, "0.000"), (0.05, "0.00##")]
    for number, (rate, shown) in enumerate(cells, 1):
        book.active.append([number, f"Item {number}", rate])
        for column in "AC":
            book.active[f"{column}{number + 1}"].number_format = shown
    book.save(file := io.BytesIO())
    assert new_rates_from(file.getvalue(), officer) == ["0.0603", "0.0121", "0.00512", "0.06"]
    assert [line.code for line in Recalculation.objects.get().lines.all()] == list("1234")


def test_a_rate_with_an_exponent_gains_no_decimals(figures, officer):
    file = b"Item;Rate\nA;4,2E-03\nB;1,00E-02\nC;1,2345E+03\n"
    assert new_rates_from(file, officer) == ["0.0051", "0.0121", "1488.09"]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_exported_rates_keep_their_decimals_in_the_next_contract(figures, officer, visitor, kind):
    contract = make_indexed_contract(officer, {"A": "0.0100", "B": "12.5"}, number="LAST")
    file = visitor.client.get(reverse("contracts:rates", args=[contract.pk]), {"export": kind})
    assert new_rates_from(file.getvalue(), officer) == ["0.0121", "15.07"]


def test_pages_show_a_rate_with_its_own_decimals(figures, officer, visitor):
    contract = make_indexed_contract(officer, {"A": "0.0083"})
    signed = sign(officer, make_request(officer, contract))  # × 1.2054 = 0.010005
    pages = [row.get_absolute_url() for row in (contract, contract.items.get(), signed.amendment)]
    pages += [reverse(f"contracts:{to}", args=[contract.pk]) for to in ("rates", "new_amendment")]
    for page in pages:
        text = visitor.open(page)
        assert "0.0100 EUR" in text, page
        assert "0.01 EUR" not in text, page


def test_a_request_stored_without_the_warning_of_lost_decimals_is_not_signed(figures, officer):
    contract = make_indexed_contract(officer, {"A": "0.126"}, {"rate_decimals": 2})
    request = make_request(officer, contract)
    request.frozen["result"]["warnings"] = []
    request.save()
    with pytest.raises(ValidationError, match="warnings have changed"):
        sign(officer, Recalculation.objects.get())
    sign(officer, services.change_request(request=request, by=officer))
    assert latest_rates(contract)[0].amount == Decimal("0.15")
