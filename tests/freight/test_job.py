"""The scheduled job and its alerts."""

from decimal import Decimal

from core.alerts.models import Alert
from core.jobs.execution import run_now, run_pending
from core.sentences import sentence
from freight import services
from freight.models import Publication
from tests.support.figures import put
from tests.support.freight import (
    factor_of,
    make_freight_contract,
    make_scheme,
    put_tables,
    take_order,
)


def run():
    assert not run_now("freight.factors").failures.exists()


def alerts():
    standing = Alert.objects.filter(closed_at=None, kind__startswith="freight.")
    return {one.kind.rsplit(".")[-1]: sentence(one.code, one.values) for one in standing}


def test_a_missing_table_raises_one_alert_until_it_comes(march, officer):
    put_tables("2021-02", "4.5416", without=["2021-02-17"])
    put_tables("2021-03", "4.5840", without=[f"2021-03-{day}" for day in range(22, 32)])
    scheme = make_scheme(officer)
    run()
    run()
    assert list(alerts()) == ["incomplete"]
    assert "EUR factor of February 2021 lacks" in alerts()["incomplete"]
    assert Alert.objects.get(closed_at=None).link == factor_of(scheme).get_absolute_url()
    assert factor_of(scheme, "2021-03").state == "forecast"
    put("nbp-ask-eur", {"2021-02-17": "4.5416"})
    run()
    assert list(alerts()) == ["ready"]


def test_a_ready_factor_waits_for_the_approver(sale, carrier, officer, approver):
    take_order(officer, sale)
    run()
    assert not Publication.objects.exists()
    assert "February 2021 is ready to publish" in alerts()["ready"]
    assert "percentage: 1, the first taken on 15" in alerts()["waiting"]
    services.publish_ready(scheme=carrier, by=approver)
    assert not {"ready", "waiting"} & set(alerts())


def test_an_order_for_a_later_month_raises_no_alert(purchase, officer):
    assert take_order(officer, purchase, "2021-04-06").real_price is None
    run()
    assert alerts() == {}


def test_the_last_table_publishes_the_factor_and_prices_the_orders(
    march, approver, django_capture_on_commit_callbacks
):
    put_tables("2021-02", "4.5416", without=["2021-02-26"])
    scheme = make_scheme(approver, publishes_automatically=True)
    order = take_order(approver, make_freight_contract(approver, scheme))
    run_pending()
    assert not Publication.objects.exists()
    with django_capture_on_commit_callbacks(execute=True):
        put("nbp-ask-eur", {"2021-02-26": "4.5416"})
    run_pending()
    order.refresh_from_db()
    assert order.real_price == Decimal("1091.75")
    run()
    assert Publication.objects.get().by is None


def test_the_job_catches_up_after_months_away(carrier, approver, march):
    services.change_scheme(scheme=carrier, publishes_automatically=True, by=approver)
    march.move_to("2021-05-04 03:00Z")
    put_tables("2021-03", "4.5840")
    put_tables("2021-04", "3.4380")
    run()
    assert list(Publication.objects.order_by("pk").values_list("caf_percent", flat=True)) == [
        Decimal("-12.66"),
        Decimal("-13.40"),
        Decimal("6.70"),
    ]


def test_a_published_factor_that_the_tables_do_not_give_is_pointed_out(shipper):
    put_tables("2021-02", "4.5840")
    run()
    assert "12.66%, and the stored tables give" in alerts()["differs"]
    assert "13.40%" in alerts()["differs"]


def test_deleting_a_scheme_closes_its_alerts(carrier, officer):
    assert "ready" in alerts()
    services.delete_scheme(scheme=carrier, by=officer)
    run()
    assert alerts() == {}
