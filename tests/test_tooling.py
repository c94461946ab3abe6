"""The pinned versions, and CI's check that every test ran somewhere."""

import runpy

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.shared import NO_SHARED, ROOT


def requirements(name):
    lines = (ROOT / name).read_text().splitlines()
    return [Requirement(line) for line in lines if line and not line.startswith(("#", "-r "))]


@pytest.mark.parametrize("name", ["requirements.txt", "requirements-dev.txt"])
def test_every_requirement_is_pinned_within_its_range(name):
    pins = {}
    for pin in requirements("constraints.txt"):
        (exact,) = pin.specifier
        assert exact.operator == "=="
        pins[canonicalize_name(pin.name)] = exact.version
    for wanted in requirements(name):
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier


def case(name, skipped_for=None):
    skipped = f'<skipped message="{skipped_for}"/>' if skipped_for else ""
    return f'<testcase classname="tests.test_a" name="{name}">{skipped}</testcase>'


def test_ci_names_the_tests_that_every_run_skipped_or_left_out(tmp_path):
    names = ["test_ran[a/b.py::c]", "test_later", "test_skipped", "test_left_out", "test_excused"]
    files = {
        "collected": "".join(f"tests/test_a.py::{name}\n" for name in names) + "\n5 tests",
        "first": case(names[0]) + case("test_later", "no") + case("test_skipped", "no"),
        "second": case("test_later") + case("test_excused", NO_SHARED),
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text if name == "collected" else f"<suite>{text}</suite>")
    main = runpy.run_path(str(ROOT / ".ci/every_test_ran.py"))["main"]
    assert main(*(str(tmp_path / name) for name in files)).splitlines() == [
        "never ran: tests/test_a.py::test_skipped",
        "never ran: tests/test_a.py::test_left_out",
    ]
    assert "lists no test" in main(str(tmp_path / "second"))
