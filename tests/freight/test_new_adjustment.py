"""One class, `with_a_toll.Toll`, reaches every place that shows a price.

On 1,250.00 a toll of 7.95% is 99.375, so 1,250.00 − 158.25 + 171.25 + 99.38 = 1,362.38.
"""

import json
import os
import subprocess
import sys

import pytest

from tests.support.databases import copy_migrated_file
from tests.support.shared import ROOT

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    database = tmp_path_factory.mktemp("toll") / "toll.sqlite3"
    copy_migrated_file(database)
    env = {"DJANGO_SETTINGS_MODULE": "tests.settings", "DATABASE_URL": f"sqlite:///{database}"}
    done = subprocess.run(
        [sys.executable, "-m", "tests.freight.with_a_toll"],
        cwd=ROOT,
        env=os.environ | env,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_its_term_is_asked_for_checked_and_shown(seen):
    assert "Roads Road toll, %" in seen["form"]
    assert seen["refusal"] == 400
    assert "Road toll, %7.95" in seen["scheme"]
    assert "Toll: 7.95%" in seen["scheme"]


def test_an_order_that_waited_is_priced_with_it(seen):
    assert seen["waited"] == "waits-for-factor"
    assert seen["api_order"]["toll_adjustment"] == "99.38"
    assert seen["api_order"]["real_price"] == "1362.38"
    assert "Toll adjustment 7.95% 99.38" in seen["order"]
    assert "Toll: 1,250.00 × 7.95% = 99.38." in seen["order"]
    assert "171.25 for fuel and 99.38 for tolls, gives a real price of 1,362.38" in seen["order"]


def test_lists_and_statements_have_its_columns(seen):
    assert "7.95,99.38,1362.38" in seen["export"]
    assert "Toll adjustment" in seen["statements"]
    assert seen["api_totals"]["toll_adjustment_total"] == "99.38"
    assert "13.70 171.25 7.95 99.38 1,362.38" in seen["statement"]
    headings, order = seen["workbook"]
    assert (headings[9], headings[12]) == ("Toll, %", "Toll adjustment")
    assert order[12:] == ["=ROUND(ROUND(G2*J2/100,8),2)", "=G2+K2+L2+M2"]


def test_an_invoice_that_leaves_it_out_is_told_so(seen):
    assert "The toll of 7.95% was left out." in seen["invoice"]
    assert "13.70 7.95 1,362.38 1,263.00 −99.38" in seen["claim"]
    _headings, line, total = seen["claim_workbook"]
    assert line[6].endswith("+ROUND(ROUND(C2*F2/100,8),2)")
    assert (line[8], total[8]) == ("=H2-G2", "=SUM(I1:I2)")
