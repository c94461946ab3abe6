from datetime import timedelta

import pytest
from django.utils import timezone

from core.alerts.models import Alert
from core.demonstration import DEMO_PARTS, build_demo
from lending.ledger.check import ledger_faults
from lending.models import Facility, FacilityEvent, PostedDue


def build():
    return build_demo(today=timezone.localdate(), password="made-up")


def told():
    return Facility.objects.filter(number__startswith="DEMO-K-")


def open_alerts():
    alerts = Alert.objects.filter(closed_at=None, subject_type="lending.facility")
    return set(alerts.values_list("kind", flat=True))


@pytest.mark.parametrize("today", ["2027-01-01", "2028-02-29", "2027-07-10"])
def test_the_demo_shows_every_product_and_keeps_up(db, time_machine, monkeypatch, today):
    monkeypatch.setattr(DEMO_PARTS, "_items", {"lending": DEMO_PARTS["lending"]})
    time_machine.move_to(f"{today} 09:00Z")
    build()
    assert {one.product for one in told()} == {"business-credit", "credit-limit", "overdraft"}
    assert [one.number for one in told() if one.unpaid] == ["DEMO-K-2/1"]
    assert told().get(status="finished").number == "DEMO-K-5/1"
    assert open_alerts() == {"lending.arrears", "lending.currency_risen"}
    assert FacilityEvent.objects.filter(status="pending").count() == 1
    assert PostedDue.objects.filter(is_correction=True).exists()

    events = FacilityEvent.objects.count()
    build()
    assert FacilityEvent.objects.count() == events

    time_machine.shift(timedelta(days=100))
    build()
    assert [one.number for one in told() if one.unpaid] == ["DEMO-K-2/1"]
    assert not told().filter(status="held").exists()
    assert list(ledger_faults(told())) == []
