"""Real clauses, by their row in the survey of docs/price-formula.md, each entered and run.

Every series is 100 until December 2021, 110 through 2022 and 121 from January 2023. The contract
starts on 20 December 2021, a month after its tender. Each row gives what its first review makes of
a rate of 100.00, or adds to a certificate of 1,000. A request is made on 20 March 2023.
"""

import re
from datetime import date

import pytest

from core import codec
from core.dates import Month, months_through
from core.term_fields.serializers import serializer_for
from indexation.rules.formula.runs import run_until
from indexation.rules.formula.terms import FormulaTerms
from indexation.wording.formula_words import plain_words
from tests.support.formula import facts, outcomes, series
from tests.support.shared import ROOT

VALUES = {
    str(month): "100" if month.year < 2022 else "110" if month.year == 2022 else "121"
    for month in months_through(Month(2019, 1), Month(2023, 12))
}


def basket(**percents):
    return [{"series": code, "weight": f"{one / 100:.3f}"} for code, one in percents.items()]


def group(name, **percents):
    return {"name": name, "components": basket(**percents)}


def every(months, **more):
    return {"trigger": "schedule", "interval_months": months, "in_force_from": "review"} | more


def both(**reference):
    return {"start": reference, "end": reference}


FIRST, TENDER = {"base": "first"}, {"starts_from": "tender"}
UNDONE, PAID = {"applies_to": "deliveries"}, {"applies_to": "payments"}
FIVE = {"threshold_percent": "5", "threshold_inclusive": True}
SIX = {"wait_months": 6, "interval_months": 6}
ART_439 = PAID | {"tender_after_days": 180, "warns_of_floor": True, "total_cap_percent": "10"}
FIDIC = PAID | TENDER | {"start": {"lag_days": 28}, "end": {"lag_days": 49}}
YEAR_MEANS = both(month_of_year=12, average_months=12)
ROAD = basket(cpi=20, bitumen=8, fuel=6, labour=5, cement=4, aggregate=4, steel=3)
COSTS = [group("Materials", materials=100), group("Wages", wages=100)]
OPENED = UNDONE | FIVE | {"test_series": "all"}
DIESEL = [{"series": "diesel", "weight": "1", "start": "95"}]

ROWS = {
    1: (
        UNDONE | FIVE | {"change_decimals": 1, "rate_decimals": 2, "when_late": "no-rise"},
        "121.00",
    ),
    2: (
        UNDONE
        | SIX
        | {"starts_from": "entry-into-force", "threshold_percent": "5", "change_decimals": 1},
        "121.00",
    ),
    3: (UNDONE | SIX | FIVE | TENDER, "121.00"),
    4: (OPENED | {"groups": COSTS}, "121.00"),
    5: (
        OPENED | {"groups": [*COSTS, group("Machinery", machinery=100)], "factor_decimals": 3},
        "121.00",
    ),
    6: (
        UNDONE
        | every(
            6,
            most_reviews=2,
            threshold_percent="4",
            when_late="no-rise",
            start={"lag_months": 7},
            end={"lag_months": 1},
        ),
        "110.00",
    ),
    8: (ART_439 | SIX | FIVE, "210.00"),
    10: (ART_439 | {"components": ROAD}, "105.00"),
    11: (ART_439 | {"components": basket(cpi=20, steel=30), "total_cap_percent": "5"}, "105.00"),
    12: (ART_439 | {"components": basket(construction=60)}, "126.00"),
    13: (ART_439 | {"components": basket(producers=40, wages=20, cpi=20)}, "168.00"),
    14: (YEAR_MEANS | FIVE | {"threshold_percent": "3.5"}, "110.00"),
    15: (YEAR_MEANS | every(12, wait_months=14), "110.00"),
    16: (
        FIRST
        | every(
            1,
            components=DIESEL,
            end={"lag_months": 1},
            wait_months=2,
            step={"every_percent": "6", "gives_percent": "1.85"},
        ),
        "103.70",
    ),
    17: (FIRST | FIVE | both(lag_months=1) | every(1, wait_months=2, reverts=True), "110.00"),
    18: (
        FIDIC
        | {"components": basket(labour=30, plant=55), "provisional": True, "when_late": "lower"},
        "178.50",
    ),
    19: (
        FIDIC
        | {
            "components": basket(labour=80),
            "groups": [group("Bill 2", fuel=30, steel=50)],
            "wait_months": 12,
            "total_cap_percent": "10",
        },
        "168.00",
    ),
    20: (
        PAID
        | TENDER
        | both(lag_days=30)
        | {"components": basket(labour=25, materials=45, plant=15), "total_cap_percent": "25"},
        "178.50",
    ),
    21: (
        PAID
        | both(latest=True)
        | {
            "components": basket(labour=40, plant=60),
            "amounts_at_current_prices": True,
            "follows_revisions": True,
            "when_late": "frozen",
        },
        "173.55",
    ),
    22: (FIRST | both(latest=True) | every(12), "110.00"),
    24: (
        PAID
        | {
            "components": basket(labour=25, materials=50, fuel=10),
            "start": {"month": "2021-09", "average_months": 3},
            "end": {"lag_months": 1, "average_months": 3},
        },
        "147.33",
    ),
    25: (FIRST | every(12, components=basket(engineering=85)), "108.50"),
    26: (FIRST | TENDER | both(latest=True) | every(12, components=basket(syntec=70)), "107.00"),
    27: (
        PAID
        | {
            "components": basket(wages=50, equipment=25, overheads=12.5),
            "end": {"lag_months": 1},
            "factor_decimals": 3,
            "factor_rounding": "up",
        },
        "184.00",
    ),
    28: (
        both(month_of_year=9)
        | {"wait_months": 12, "interval_months": 12, "in_force_from": "request"},
        "110.00",
    ),
    29: (
        PAID
        | TENDER
        | {
            "components": [*basket(wages=40), basket(materials=40)[0] | {"earlier_months": 1}],
            "start": {"lag_days": 10},
            "end": {"lag_months": 2},
            "ratio_decimals": 5,
            "term_decimals": 5,
        },
        "124.00",
    ),
    30: (FIRST | both(lag_months=1) | every(12), "110.00"),
    31: ({"trigger": "crossing", "threshold_percent": "5", "change_decimals": 1}, "110.00"),
    32: ({"trigger": "crossing", "threshold_points": "10"}, "121.00"),
    33: (
        YEAR_MEANS
        | every(
            12,
            wait_months=16,
            pro_rata=True,
            start={"month": "2021-12", "average_months": 12},
            tiers=[
                {"from_percent": "0", "share_percent": "100"},
                {"from_percent": "3", "share_percent": "50"},
            ],
        ),
        "106.50",
    ),
    34: (TENDER | {"threshold_percent": "3", "floor_percent": "0"}, "121.00"),
    35: ({"wait_months": 12, "interval_months": 12}, "121.00"),
    36: (
        FIRST
        | both(month_of_year=9, average_months=12)
        | every(
            12, components=basket(wages=30, plant=30), groups=[group("Energy", gas=50, heat=30)]
        ),
        "104.50",
    ),
    37: (
        FIRST
        | every(
            12,
            components=basket(wages=50),
            groups=[group("Energy", gas=30, coal=20, power=10, carbon=10, heat=20, wages=10)],
        ),
        "105.00",
    ),
    38: (both(lag_months=4) | every(12), "110.00"),
    39: (FIRST | YEAR_MEANS | every(12, wait_months=14), "110.00"),
    40: (
        FIRST | every(12, start={"month": "2020-10"}, end={"month_of_year": 10}, floor_percent="0"),
        "110.00",
    ),
    41: (both(lag_months=2) | every(12, floor_percent="2", cap_percent="5"), "105.00"),
    42: (FIRST | TENDER | both(latest=True) | every(6), "110.00"),
    43: (
        FIRST
        | every(3, components=[DIESEL[0] | {"weight": "0.1", "start": "100"}], ratio_decimals=4),
        "101.00",
    ),
}


@pytest.mark.parametrize("row", ROWS)
def test_a_row_is_entered_and_run(row):
    typed, expected = ROWS[row]
    sent = serializer_for(FormulaTerms)(data={"components": basket(index=100)} | typed)
    assert sent.is_valid(), sent.errors
    terms = codec.load(FormulaTerms, sent.validated_data)
    sources = {code: series(VALUES, code=code) for code in terms.series_codes}
    known = {"starts_on": "2021-12-20", "tender_on": "2021-11-20"}

    if terms.on_payments:
        (found,) = outcomes(terms, sources, {"on": "2023-03-20", "amount": "1000"}, **known)
    elif terms.trigger == "request":
        (found,) = outcomes(terms, sources, "2023-03-20", **known)
    else:
        until = date(2023, 4, 30)
        found = run_until(terms=terms, facts=facts(**known), sources=sources, until=until)[0]

    assert str(found.adjustment.total if terms.on_payments else found.rates["x"]) == expected
    assert all(sentence.endswith(".") for sentence in plain_words(terms))


def test_the_manual_names_every_row_that_is_left_out():
    manual = (ROOT / "docs/price-formula.md").read_text().partition("### Not expressed")[2]
    named = {int(row) for row in re.findall(r"^\| (\d+) \|", manual.partition("\n#")[0], re.M)}
    assert (len(ROWS), named) == (40, set(range(1, 46)) - set(ROWS))
