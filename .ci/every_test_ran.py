"""Fail if a test was skipped in every one of the given JUnit reports."""

import sys

from defusedxml import ElementTree


def never_ran(reports: list[str]) -> set[str]:
    skipped: set[str] = set()
    ran: set[str] = set()
    for report in reports:
        for case in ElementTree.parse(report).iter("testcase"):
            name = f"{case.get('classname')}::{case.get('name')}"
            (ran if case.find("skipped") is None else skipped).add(name)
    return skipped - ran


if __name__ == "__main__":
    names = never_ran(sys.argv[1:])
    for name in sorted(names):
        print(f"never ran: {name}")
    sys.exit(bool(names))
