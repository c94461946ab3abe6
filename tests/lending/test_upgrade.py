"""Facilities that an earlier release posted get its corrected rules as visible corrections."""

import json
from contextlib import nullcontext
from pathlib import Path

import pytest
from django.db import connection

from tests.support.installations import Installation, spare_postgres_database

pytestmark = [pytest.mark.slow, pytest.mark.each_database]

ARCHIVE = Path(__file__).with_name("stored") / "432178e.zip"

CLOSE_AND_TELL = """
import json
from datetime import date

from core.alerts.models import Alert
from lending.ledger.check import checkable, ledger_faults
from lending.models import Facility, JournalEntry
from lending.services.closing import to_close
from tests.support.lending import close_day, dues, record

before = {one.number: str(one.posted_on) for one in Facility.objects.all()}
last = JournalEntry.objects.latest("pk").pk
close_day("2024-04-15")
assert not to_close(date(2024, 4, 15)).exists()
assert checkable(Facility.objects.all()).count() == len(before)
found = {}
for one in Facility.objects.all():
    corrected = dues(one, by_corrected_rule=True, is_correction=True)
    new = one.journal.filter(pk__gt=last)
    alerts = Alert.objects.filter(subject_id=one.pk, closed_at=None)
    found[one.number] = {
        "status": one.status,
        "moved_on": str(one.posted_on) != before[one.number],
        "corrected": {" ".join(key): str(amount) for key, amount in corrected.items()},
        "entries": sorted({row.is_correction for row in new}),
        "owed_back": str(one.owed_back),
        "alerts": sorted(alert.kind.removeprefix("lending.") for alert in alerts),
    }
ended = Facility.objects.get(number="guarantee")
record(ended, "claim", "2024-04-15", "1000", reference="G", demanded_on="2024-02-20")
assert ended.unpaid == 1000
assert not list(ledger_faults(Facility.objects.all()))
print(json.dumps(found))
"""


def test_the_first_close_of_day_corrects_every_stored_facility(tmp_path):
    with spare_postgres_database() if connection.vendor == "postgresql" else nullcontext() as url:
        site = Installation(tmp_path, **({"DATABASE_URL": url} if url else {}))
        site.run("restore", ARCHIVE)
        found = json.loads(site.run("shell", "-v0", "-c", CLOSE_AND_TELL))

    assert "held" not in {one["status"] for one in found.values()}
    # 41.75 in place of 331.94, and a waiver of the old amount still replays.
    for number in ("month-end", "waived"):
        assert found[number]["corrected"]["2024-02-29 additional_interest"] == "-290.19"
    # It was closed with no notice. The fee is 1.00 a day for February and March.
    assert found["closed"]["corrected"] == {
        "2024-02-15 reservation_fee": "60.00",
        "2024-02-19 reservation_fee": "-14.00",
    }
    assert found["closed"]["alerts"] == ["arrears"]
    # The extension stops additional interest: 11,985 at 3% for the 31 days of March.
    assert found["extended"]["corrected"]["2024-03-31 additional_interest"] == "-30.96"
    assert found["extended"]["alerts"] == []

    quiet = {"status": "finished", "moved_on": False, "corrected": {}, "entries": []}
    assert found["repaid"] == quiet | {"owed_back": "0.00", "alerts": []}
    assert found["overpaid-credit"] == quiet | {"owed_back": "500.00", "alerts": ["owed_back"]}
    refund_taken_back = {"entries": [True], "owed_back": "300.00", "alerts": ["owed_back"]}
    assert found["overpaid-limit"] == quiet | refund_taken_back
