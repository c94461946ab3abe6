from datetime import date
from decimal import Decimal

from core.dates import Month
from indexation.rules.terms import Release
from indexation.wording.formula_tables import figure_grid, formula_grid
from tests.support.formula import formula, monthly, outcomes

NAMES = {"a": "Costs"}


def end_cell(outcome):
    return formula_grid(outcome.terms, outcome.measurement.main, NAMES, "").rows[0][2]


def test_an_entered_figure_is_marked_in_both_tables():
    entered = Release(Month(2022, 2), date(2022, 3, 9), Decimal(107))
    (outcome,) = outcomes(formula(), monthly("100").confirming(entered), "2022-03-15")
    assert [
        row[2].replace("\xa0", " ") for row in figure_grid(outcome.measurement.parts, NAMES).rows
    ] == [
        "10 Feb 2022",
        "9 Mar 2022 (entered for this request)",
    ]
    assert end_cell(outcome) == "107\nFebruary 2022\n(entered)"


def test_a_figure_that_stands_in_is_marked_provisional():
    terms = formula(applies_to="payments", provisional=True, end={"lag_months": 0})
    (outcome,) = outcomes(terms, monthly("100", "104"), {"on": "2022-03-31", "amount": "1"})
    assert end_cell(outcome) == "104\nFebruary 2022\n(provisional)"
