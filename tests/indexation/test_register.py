"""A register of five contracts, judged on 25 July 2022, when the index had risen 20.5421%."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from contracts.models import Contract, Party, Rate
from core.dates import Month
from core.imports.blank_files import blank_workbook
from core.imports.running import run_import
from core.models import Event
from core.tables import TableError
from indexation.importers.register import RegisterImporter
from indexation.models import Clause, Verdict
from indexation.services import set_clause
from tests.support.figures import put
from tests.support.indexation import make_request, sign, worked_example
from tests.support.saved_ways import as_workbook, saved_ways

JUNE = date(2021, 6, 14)
PARTIES = [
    ["Name", "Company code", "Address"],
    ["UAB Ąžuolas", "0301", "Made-up street 1"],
    ["UAB Beržas", "0302", None],
]
HEAD = ["Contract number", "Seller", "Concluded on", "Value without VAT", "Price clause"]
HEAD += ["Threshold, %", "Last recalculation signed on", "Month of its end index"]
CONTRACTS = [
    HEAD,
    ["S-1", "UAB Ąžuolas", JUNE, Decimal("120000.50"), "index-ratio", None, None, None],
    ["S-2", "UAB Beržas", JUNE, None, "Index ratio", Decimal("22.5"), None, None],
    ["S-3", "UAB Beržas", JUNE, None, "index-ratio", None, date(2022, 7, 1), Month(2022, 5)],
    ["S-4", "MB Klevas", date(2021, 3, 4), None, "inflation excess", None, None, None],
    ["S-5", "MB Klevas", JUNE, None, None, None, None, None],
]
RATES = [
    ["Contract number", "Item", "Rate without VAT", "Applies from"],
    ["S-1", "Valymas", Decimal("1234.50"), None],
    ["S-3", "Apsauga", Decimal("100.00"), None],
    ["S-3", "Apsauga", Decimal("117.92"), date(2022, 7, 2)],
]
REGISTER = {"Parties": PARTIES, "Contracts": CONTRACTS, "Rates": RATES}
VERDICTS = {"S-1": "eligible", "S-2": "close", "S-3": "too-early", "S-4": "eligible"}


@pytest.fixture(autouse=True)
def _july_2022(db):
    with time_machine.travel(datetime(2022, 7, 25, 9, tzinfo=UTC)):
        worked_example()
        put("lt-cpi-annual", {"2022-05": "18.9"})
        yield


def imported(by, sheets, **options):
    return run_import("register", as_workbook(sheets), by=by, options=options)


def one(**cells):
    cells = {"number": "S-1", "seller": "UAB Ąžuolas", "concluded_on": JUNE} | cells
    return {"Contracts": [list(cells), list(cells.values())]}


def verdicts():
    return dict(Verdict.objects.values_list("contract__number", "outcome"))


@pytest.mark.parametrize("way", saved_ways(REGISTER), ids=str)
def test_a_workbook_imports_however_it_was_saved(way, officer):
    way.run_import("register", by=officer)
    assert verdicts() == VERDICTS
    first = Contract.objects.get(number="S-1")
    assert (first.value, first.seller.company_code) == (Decimal("120000.50"), "0301")
    assert Clause.objects.get(contract__number="S-3").earlier.index_month == Month(2022, 5)
    assert Contract.objects.get(number="S-4").concluded_on == date(2021, 3, 4)
    assert list(Rate.objects.values_list("amount", "starts_on")) == [
        (Decimal("1234.50"), JUNE),
        (Decimal("100.00"), JUNE),
        (Decimal("117.92"), date(2022, 7, 2)),
    ]


HEADERS = [
    [
        *("Sutarties Nr.", "Tiekėjas", "Sudarymo data", "Vertė be PVM, Eur"),
        *("Perskaičiavimo sąlyga", "Riba, %", "Paskutinio perskaičiavimo data"),
        "Paskutinio perskaičiavimo indekso mėnuo",
    ],
    [
        *("Nr umowy", "Wykonawca", "Data zawarcia", "Wartość netto", "Klauzula waloryzacyjna"),
        *("Próg", "Data ostatniej waloryzacji", "Miesiąc ostatniego wskaźnika"),
    ],
]


@pytest.mark.parametrize("way", saved_ways(CONTRACTS, headers=HEADERS), ids=str)
def test_the_contracts_alone_import_however_they_were_saved(way, officer):
    way.run_import("register", by=officer)
    assert verdicts() == VERDICTS
    assert Contract.objects.get(number="S-1").seller.name == "UAB Ąžuolas"


@pytest.mark.parametrize(("preset", "asks"), [("index-ratio", False), ("inflation excess", True)])
def test_a_fixed_price_needs_no_rates_where_the_clause_moves_a_value(officer, preset, asks):
    notes = imported(officer, one(value=Decimal(1000), **{"Price clause": preset})).notes
    assert ("no rates yet" in " ".join(notes)) == asks


def test_the_summary_says_which_qualify_and_twice_adds_nothing(officer):
    first = imported(officer, REGISTER)
    assert first.notes == [
        "May be recalculated: 2. Too early: 1. Close to the threshold: 1. No price clause: 1.",
        "2 contracts have no rates yet. They need them before a request.",
    ]
    logged = Event.objects.count()
    again = imported(officer, REGISTER)
    assert (first.added, again.added, again.updated, again.already_there) == (10, 0, 0, 10)
    assert (again.notes, Event.objects.count()) == (first.notes, logged)


def test_an_old_register_does_not_undo_an_amendment(officer):
    imported(officer, REGISTER)
    signed = sign(officer, make_request(officer, Contract.objects.get(number="S-1")))
    assert signed.lines.get().new_rate == Decimal("1488.09")  # 1234.50 × 138.31 / 114.74
    again = imported(officer, REGISTER)
    assert (again.added, again.updated, verdicts()["S-1"]) == (0, 0, "too-early")


@pytest.mark.parametrize("names", [("Sutartys", "Įkainiai"), ("Lapas1", "Lapas2")])
def test_a_sheet_with_names_in_it_is_not_taken_for_the_parties(officer, names):
    contracts = [["Sutarties Nr.", "Pavadinimas", "Tiekėjas", "Sudarymo data"]]
    rates = [["Sutarties Nr.", "Pavadinimas", "Įkainis"], ["S-1", "Langai", Decimal(5)]]
    sheets = [[*contracts, ["S-1", "Valymas", "UAB Ąžuolas", JUNE]], rates]
    imported(officer, dict(zip(names, sheets, strict=True)))
    assert {party.name for party in Party.objects.all()} == {"UAB Ąžuolas", "Test buyer"}
    assert Rate.objects.get().item.name == "Langai"


def test_the_usual_clause_goes_to_contracts_that_name_none(officer):
    assert "fill in the column “Price clause”" in imported(officer, one()).notes[1]
    sheets = one(preset=None)
    sheets["Contracts"].append(["S-2", "UAB Beržas", JUNE, "nėra"])
    summary = imported(officer, sheets, usual_clause="index-ratio")
    assert (summary.added, summary.updated, summary.already_there) == (1, 1, 0)
    assert verdicts() == {"S-1": "eligible"}


def test_every_term_can_differ_from_its_preset(officer):
    terms = {
        "wait_months": 0,
        "interval_months": 3,
        "threshold_percent": Decimal("7.5"),
        "threshold_inclusive": False,
        "change_decimals": 0,
        "rate_decimals": 4,
        "figure_month_number": 4,
        "share_percent": Decimal(80),
        "cap_percent": Decimal(15),
        "from_current_rates": True,
    }
    imported(officer, one(preset="inflation-excess", **terms))
    assert Clause.objects.values(*terms).get() == terms
    sheets = one(number="S-2", preset="index-ratio", series="LT-CPI", start_month=Month(2021, 4))
    assert "Pull or import the missing figures" in imported(officer, sheets).notes[1]
    clause = Clause.objects.get(contract__number="S-2")
    assert (clause.series.code, clause.start_month) == ("lt-cpi", date(2021, 4, 1))


def test_a_corrected_register_changes_the_clause(officer):
    imported(officer, one(preset="index-ratio", cap_percent=15))
    assert imported(officer, one(preset="index-ratio-5", cap_percent=15)).updated == 1
    clause = Clause.objects.get()
    assert (clause.threshold_percent, clause.wait_months, clause.cap_percent) == (5, 6, 15)


def test_terms_adjusted_in_the_browser_survive_the_same_file(officer):
    imported(officer, one(preset="index-ratio"))
    set_clause(contract=Contract.objects.get(), threshold_percent=Decimal(25), by=officer)
    summary = imported(officer, one(preset="index-ratio"))
    assert "1 clause was adjusted in Ratebook, and keeps those terms." in summary.notes
    assert (summary.updated, Clause.objects.get().threshold_percent) == (0, 25)


@pytest.mark.parametrize(
    ("cells", "column", "cause"),
    [
        ({"preset": "other"}, "preset", "is not one of"),
        ({"preset": None, "cap_percent": 5}, "preset", "Name the price clause"),
        ({"series": "euribor-6m"}, "series", "not the code of a monthly series"),
        ({"series": "lt-cpi-annual"}, "series", "follows a monthly index"),
        ({"wait_months": 10_000}, "wait_months", "too large"),
        ({"earlier_signed_on": date(2023, 1, 1)}, "earlier_signed_on", "has not come yet"),
        ({"earlier_signed_on": date(2020, 1, 1)}, "earlier_signed_on", "before the contract"),
        ({"earlier_signed_on": date(2022, 7, 1)}, "Month of its end index", "Give the month"),
    ],
)
def test_a_bad_clause_is_named_by_row_and_column_and_nothing_is_saved(
    officer, cells, column, cause
):
    with pytest.raises(TableError) as refusal:
        imported(officer, {"Parties": PARTIES} | one(**{"preset": "index-ratio"} | cells))
    (problem,) = refusal.value.problems
    assert (problem.sheet, problem.row, problem.column) == ("Contracts", 2, column)
    assert cause in problem.message
    assert not Party.objects.exists()


def test_another_organisation_gets_its_own_copy(officer, outsider):
    imported(officer, REGISTER)
    assert imported(outsider, REGISTER).added == 10
    assert Verdict.objects.filter(organisation=outsider.organisation).count() == 4


def test_the_template_imports_as_it_is(officer):
    run_import("register", blank_workbook(RegisterImporter, None), by=officer)
    contract = Clause.objects.get(kind="index-ratio").contract
    assert (contract.items.count(), contract.seller.company_code) == (1, "300000001")


def test_500_contracts_take_no_query_each(officer):
    numbers = [f"S-{number}" for number in range(500)]
    sheets = {
        "Contracts": [HEAD[:5], *([n, f"UAB {n}", JUNE, 1000, "index-ratio"] for n in numbers)],
        "Rates": [RATES[0][:3], *([n, "Valymas", 10] for n in numbers)],
    }
    for _time in range(2):
        with CaptureQueriesContext(connection) as queries:
            assert imported(officer, sheets).notes == ["May be recalculated: 500."]
        assert len(queries) < 200


def test_a_new_user_is_led_to_the_import(client, officer):
    client.force_login(officer)
    for page in ("home", "contracts:contracts", "indexation:verdicts"):
        assert reverse("imports:new", args=["register"]) in client.get(reverse(page)).text
