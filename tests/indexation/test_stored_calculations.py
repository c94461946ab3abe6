"""Calculations as release 1 froze them, taken from its demo's archive."""

import json
from datetime import date
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from zipfile import ZipFile

import pytest

from core.codec import IncompleteRecord
from core.dates import Month
from indexation.rules.frozen import freeze, thaw
from indexation.rules.terms import Kind, Previous, Release

ARCHIVE = Path(__file__).parents[1] / "install" / "stored" / "demo-1.zip"


@pytest.fixture
def records():
    with ZipFile(ARCHIVE) as archive:
        rows = map(json.loads, archive.read("tables/indexation_recalculation.jsonl").splitlines())
    found = [one for row in rows for one in row if isinstance(one, dict) and "terms" in one]
    assert len(found) == 2
    return found


def test_a_record_comes_back_in_its_types(records):
    read = thaw(records[0])
    start, end = read.result.figures

    assert (read.terms.kind, read.terms.rate_decimals) == (Kind.INDEX_RATIO, 2)
    assert read.facts.starts_on == date(2024, 11, 14)
    assert read.facts.rates == (Decimal("46.00"), Decimal("129.90"))
    assert (start.period, start.value) == (Month(2024, 11), Decimal("107.01"))
    assert read.result.applied == Fraction(end.value) / Fraction(start.value) * 100 - 100


def test_nothing_that_was_stored_changes_on_the_way(records):
    for record in records:
        again = freeze(thaw(record))
        assert {
            part: {name: again[part][name] for name in record[part]} for part in record
        } == record


def test_what_release_1_did_not_store_means_that_there_was_none(records):
    record, day = records[0], {"month": "2026-07", "on": "2026-08-10"}
    previous = {"signed_on": "2025-01-15", "index_month": "2024-12"}
    record["facts"] |= {"previous": previous, "confirmed": day}
    read = thaw(record)
    facts = read.facts

    assert facts.previous == Previous(date(2025, 1, 15), Month(2024, 12), keeps_start=False)
    assert facts.confirmed == Release(Month(2026, 7), date(2026, 8, 10), value=None)
    assert (facts.ordered_stated, facts.previous_ordered_value) == (False, 0)
    assert (facts.kept_values, facts.unanswered) == ((), ())
    assert (read.result.awaited, read.result.fault) == (None, None)


@pytest.mark.parametrize("name", ["rate_decimals", "threshold_percent", "threshold_inclusive"])
def test_a_lost_term_never_takes_a_default_of_today(records, name):
    del records[0]["terms"][name]

    with pytest.raises(IncompleteRecord, match=name):
        thaw(records[0])


def test_a_record_of_an_unknown_kind_is_not_read_as_another(records):
    records[0]["terms"]["kind"] = "unheard-of"

    with pytest.raises(LookupError, match="unheard-of"):
        thaw(records[0])
