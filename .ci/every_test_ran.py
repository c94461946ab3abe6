"""Fail if a test ran in none of the JUnit reports: every_test_ran.py COLLECTED REPORT...

COLLECTED is the output of `pytest --collect-only --quiet`, so a test that every run left out counts
too. Only the lack of the reference folder excuses a test.
"""

import sys
from pathlib import Path

from defusedxml import ElementTree

EXCUSE = "the reference folder ../shared is not here"


def reported_name(test: str) -> str:
    path, bracket, parameters = test.partition("[")
    return path.replace(".py::", ".").replace("::", ".").replace("/", ".") + bracket + parameters


def accounted_for(reports: list[str]) -> set[str]:
    return {
        f"{case.get('classname')}.{case.get('name')}"
        for report in reports
        for case in ElementTree.parse(report).iter("testcase")
        if all(skip.get("message") == EXCUSE for skip in case.iter("skipped"))
    }


def main(collected: str, *reports: str) -> str | None:
    listing = Path(collected).read_text().partition("\n\n")[0]
    tests = [line for line in listing.splitlines() if "::" in line]
    if not tests:
        return f"{collected} lists no test"
    ran = accounted_for(list(reports))
    return (
        "\n".join(f"never ran: {test}" for test in tests if reported_name(test) not in ran) or None
    )


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
