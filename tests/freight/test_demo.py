from datetime import date

import pytest
import time_machine

from core.demonstration import DEMO_PARTS, build_demo
from freight.models import Factor, InvoiceLine, TransportOrder
from series.models import StoredFigure


def build(day):
    with time_machine.travel(f"{day} 09:00Z"):
        build_demo(today=date.fromisoformat(day), password="a long test password")


@pytest.fixture(autouse=True)
def _only_freight(db, monkeypatch):
    for name in set(DEMO_PARTS) - {"freight"}:
        monkeypatch.delitem(DEMO_PARTS._all(), name)


@pytest.mark.parametrize("day", ["2027-01-01", "2027-05-31"])
def test_the_demo_shows_each_usual_mistake_and_waiting_orders(day):
    build(day)
    causes = InvoiceLine.objects.exclude(cause="").values_list("cause", flat=True)
    assert list(causes) == [
        *("compounded", "negative-left-out", "wrong-month", "wrong-base", "duplicate")
    ]
    waiting = TransportOrder.objects.filter(real_price=None)
    assert set(waiting.values_list("currency", flat=True)) == {"GBP"}
    assert not StoredFigure.objects.filter(series__organisation=None).exists()


def test_a_later_start_adds_rates_and_no_second_set_of_orders():
    build("2027-01-15")
    count = TransportOrder.objects.count()
    build("2027-03-10")
    assert TransportOrder.objects.count() == count
    assert not Factor.objects.filter(state="incomplete").exists()
    assert Factor.objects.filter(state="ready", month="2027-02-01").count() == 2
