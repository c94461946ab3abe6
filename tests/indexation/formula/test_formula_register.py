"""Price formulas in a register, on 25 July 2022."""

from datetime import date

import pytest

from core.dates import Month
from core.imports.running import run_import
from core.tables import TableError
from indexation.importers import notation
from indexation.importers.columns import PRESET, TERMS
from indexation.importers.formula_columns import FORMULA_COLUMNS, FORMULA_TERMS
from indexation.models import Clause, Verdict
from indexation.rules.formula.terms import Reference
from indexation.services import save_preset, set_clause
from series.selectors import find_series
from tests.support.formula_contracts import (
    ALL,
    BASKET,
    GROUPS,
    MATERIALS,
    WAGES,
    cost_figures,
    formula_terms,
    make_formula_contract,
)
from tests.support.saved_ways import as_workbook, saved_ways

pytestmark = pytest.mark.usefixtures("in_july_2022")

WEIGHTS = "Indices and weights"
ROW = {"number": "S-1", "seller": "UAB Ąžuolas", "concluded_on": date(2022, 1, 20)}
WHOLE = {
    "Price clause": "Another formula",
    WEIGHTS: f"50% {MATERIALS}; 30,0 % {WAGES}",
    "Groups with their own formula": f"Materials = 100% {MATERIALS} | Wages = 100% {WAGES}",
    "Tiers": "3% = 50%; 10,5% = 100%",
    "Threshold, %": 5,
    "Start month": Month(2022, 1),
    "End month: Months before": 1,
    "When the supplier is late": "No rise",
    "The first review is cut to twelfths of a year": "no",
}
TIERS = [
    {"from_percent": "3", "share_percent": "50"},
    {"from_percent": "10.5", "share_percent": "100"},
]


def sheet(cells):
    return {"Contracts": [list(ROW | cells), list((ROW | cells).values())]}


def imported(by, cells, **options):
    return run_import("register", as_workbook(sheet(cells)), by=by, options=options)


def terms():
    return Clause.objects.get(contract__number="S-1").terms


@pytest.mark.parametrize("way", saved_ways(sheet(WHOLE)), ids=str)
def test_a_formula_imports_however_it_was_saved(way, officer):
    way.run_import("register", by=officer)
    assert terms() == formula_terms(
        components=BASKET,
        groups=GROUPS,
        tiers=TIERS,
        threshold_percent="5",
        start={"month": "2022-01"},
        end={"lag_months": 1},
        when_late="no-rise",
    )


def test_every_term_has_a_column_and_no_two_share_a_heading():
    keys = [one.key.removeprefix("formula_") for one in (*TERMS, *FORMULA_COLUMNS)]
    assert {*FORMULA_TERMS} - {*keys} == {"start", "end"}
    assert {"start_lag_days", "end_average_months"} <= {*keys}
    headings = [name for one in (PRESET, *TERMS, *FORMULA_COLUMNS) for name in one.headings]
    assert sorted(name for name in headings if headings.count(name) > 1) == []


def test_a_preset_takes_another_series_and_gets_its_verdict(officer):
    cost_figures()
    imported(officer, {"preset": "lt-services", "series": ALL, "Start": "x", "Base": "y"})
    assert (terms().series_codes, Verdict.objects.get().outcome) == ((ALL,), "eligible")


@pytest.mark.parametrize(
    "written",
    [
        f"Labour: 12,5% {WAGES} [earlier_months=2]",
        f"Labour:12.5 {WAGES.upper()}[earlier_months = 2];",
        f"Labour: {WAGES} 12,5 % [earlier_months=2]",
        "Labour: 12.5% × {title} [earlier_months=2]",
    ],
)
def test_a_component_is_read_as_people_write_it(officer, written):
    imported(officer, {"preset": "fidic", WEIGHTS: written.format(title=find_series(WAGES).title)})
    wanted = {"name": "Labour", "series": WAGES, "weight": "0.125", "earlier_months": 2}
    assert terms().components == formula_terms(components=[wanted]).components


def test_a_month_named_in_part_keeps_the_rest_of_the_presets(officer):
    cells = {"End month: Months to average": 3, "Start month: Months before": 0}
    imported(officer, {"preset": "fidic", WEIGHTS: f"80% {ALL}"} | cells)
    assert (terms().start, terms().end) == (
        Reference(lag_months=0),
        Reference(lag_days=49, average_months=3),
    )


@pytest.mark.parametrize(
    ("cells", "column", "cause"),
    [
        ({WEIGHTS: f"0,4 {ALL}"}, WEIGHTS, "Write 40% or 0.4%"),
        ({WEIGHTS: ALL}, WEIGHTS, "cannot be read"),
        ({WEIGHTS: f"40% {ALL}, 20% {WAGES}"}, WEIGHTS, "cannot be read"),
        ({WEIGHTS: f"40% {ALL} [lag=2]"}, WEIGHTS, "earlier_months=2"),
        ({WEIGHTS: "40% nothing"}, WEIGHTS, "no series with the code “nothing”"),
        ({WEIGHTS: "40% lt-cpi-annual"}, WEIGHTS, "is in percent"),
        ({WEIGHTS: f"60% {ALL}; 60% {WAGES}"}, WEIGHTS, "more than the whole price"),
        ({"preset": "pl-439-basket"}, WEIGHTS, "series"),
        ({"preset": "lt-works", "series": WAGES}, "series", "Name each among"),
        ({"Tiers": "3 = 0.5"}, "Tiers", "3% = 50%"),
        ({"Tiers": "9% = 50%; 3% = 100%"}, "Tiers", "above the one before"),
        ({"Whole steps": "0% = 1%"}, "Whole steps", "above zero"),
        ({"share_percent": 50}, "share_percent", "no such term"),
        ({"preset": "index-ratio", "Tiers": "3% = 50%"}, "Tiers", "no such term"),
        ({"preset": "index-ratio", "applies_to": "payments"}, "applies_to", "payments"),
    ],
)
def test_a_bad_formula_is_named_by_its_column(officer, cells, column, cause):
    with pytest.raises(TableError) as refusal:
        imported(officer, {"preset": "band"} | cells)
    (problem,) = refusal.value.problems
    assert (problem.column, cause in problem.message) == (column, True), problem
    assert not Clause.objects.exists()


def test_a_second_import_changes_only_what_its_cells_change(officer):
    imported(officer, WHOLE)
    assert imported(officer, WHOLE).already_there == 1
    set_clause(contract=Clause.objects.get().contract, by=officer, most_reviews=2)

    assert imported(officer, WHOLE | {"Threshold, %": 7}).updated == 1
    assert (terms().threshold_percent, terms().most_reviews) == (7, 2)


def test_an_untouched_clause_moves_to_the_preset_that_its_row_names(officer):
    for preset, trigger in (("band", "crossing"), ("yearly", "schedule")):
        imported(officer, {"preset": preset})
        assert terms().trigger == trigger
    imported(officer, {"preset": "index-ratio"})
    assert terms().kind == "index-ratio"


@pytest.mark.parametrize("is_named", [True, False])
def test_an_own_preset_is_named_in_a_row_or_chosen_for_the_file(officer, outsider, is_named):
    clause = make_formula_contract(officer, terms={"components": BASKET}).clause
    key = save_preset(name="Kelių darbai", clause=clause, by=officer).key
    given = ({"preset": "KELIU DARBAI"}, {}) if is_named else ({}, {"usual_clause": key})

    imported(officer, given[0], **given[1])
    assert terms() == clause.terms
    with pytest.raises(TableError, match="is not one of"):
        imported(outsider, {"preset": key})


@pytest.mark.parametrize(
    ("parse", "text"),
    [
        (notation.components, "40% lt-cpi; Wages: 20.5% lt-wage [earlier_months=3]"),
        (notation.groups, "A = 100% lt-cpi | B = 50% lt-cpi; 30% lt-wage"),
        (notation.tiers, "3% = 50%; 10% = 100%"),
        (notation.whole_step, "5% = 2%"),
    ],
)
def test_the_preview_writes_a_list_back_in_its_notation(parse, text):
    column = notation.NotationColumn(key="list", label="List", parse=parse)
    assert column.written(column.read(text)) == text
