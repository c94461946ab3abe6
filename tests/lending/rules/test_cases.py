"""The reference cases, through `calculate loan` on the real series."""

import pytest

from tests.support.figures import load_real
from tests.support.shared import assert_has, calculate, cases

FILES = [
    "business-credit.json",
    "business-credit-published.json",
    "credit-limit.json",
    "arrears.json",
]


@pytest.mark.django_db
@pytest.mark.parametrize("case", [case for name in FILES for case in cases(name)])
def test_case(case):
    if series := case["request"]["interest"].get("series"):
        load_real(series)
    assert_has(calculate("loan", case["request"]), case["expect"])
