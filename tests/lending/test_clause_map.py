"""docs/lending-rules.md leaves out no clause, and all that it names exists."""

import pkgutil
import re

import pytest

from tests.support.shared import ROOT, shared

MAP = (ROOT / "docs/lending-rules.md").read_text(encoding="utf-8").partition("## Readings")[0]
ROWS = [
    [cell.strip() for cell in line.strip("|").split("|")]
    for line in MAP.splitlines()
    if re.match(r"\| \d", line)
]


def names(cells):
    return re.findall("`(.+?)`", " ".join(cells))


def test_each_clause_of_the_text_is_mapped_once():
    text = shared("sources/business-credit-rules.txt").read_text(encoding="utf-8")
    clauses = re.findall(r"^[ -]*(\d(?:\.\d+)+)\. ", text, re.MULTILINE)
    assert {"1.1", "2.7.2.2", "6.19.4", "7.8"} <= set(clauses)
    assert sorted(clause for row in ROWS for clause in row[0].split(", ")) == sorted(clauses)


def test_a_clause_has_its_code_and_test_or_is_a_human_duty():
    computed = [row for row in ROWS if not re.search(r"\*\*(Staff|Customer)\*\*", row[1])]
    assert [row[0] for row in computed if not all(row[2:])] == []


def test_the_code_that_is_named_exists():
    for name in names(row[2] for row in ROWS):
        try:
            pkgutil.resolve_name(f"lending.{name}")
        except (AttributeError, ImportError):
            pytest.fail(f"lending.{name} does not exist")


def test_the_tests_that_are_named_exist():
    files = (ROOT / "tests/lending").rglob("test_*.py")
    source = "".join(file.read_text(encoding="utf-8") for file in files)
    named = set(names(cell for row in ROWS for cell in row[3:]))
    assert named
    assert named - set(re.findall(r"^def (test_\w+)", source, re.MULTILINE)) == set()
