"""June 2021 is 114.74, May 2022 is 135.30 and June 2022 is 138.31: a rise of 20.5421%."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from contracts.services import change_contract, delete_contract, reverse_amendment, set_rate
from core.alerts.feed import dates_of
from core.alerts.models import Alert
from core.alerts.selectors import subscription_of
from core.alerts.services import dismiss, subscribe
from core.jobs.execution import run_now, run_pending
from core.jobs.registry import checks
from indexation import services
from indexation.models import Clause, Verdict
from indexation.rules.recalculation import recalculate
from indexation.selectors import facts_of, published_figures, with_previous
from indexation.wording import alert_kinds
from tests.benchmarks.portfolio import build_portfolio
from tests.support.contracts import make_order
from tests.support.figures import put
from tests.support.indexation import make_indexed_contract, make_request, sign, worked_example


@pytest.fixture(autouse=True)
def _figures(db, clock):
    worked_example()


def sweep(on="2022-07-25"):
    done = {name: run_now(name, on=date.fromisoformat(on)) for name in checks()}
    assert [str(failure) for run in done.values() for failure in run.failures.all()] == []
    return done["indexation.check"]


def standing(kind=None):
    alerts = Alert.objects.filter(kind__startswith=kind or "indexation.", closed_at=None)
    return list(alerts.filter(dismissed_at=None))


def texts(kind=None):
    return [alert.text.replace("\u00a0", " ") for alert in standing(kind)]


def test_the_stake_is_last_years_quantities_at_the_new_rates(officer):
    contract = make_indexed_contract(officer, {"A": "100.00", "B": "12.35"}, responsible=officer)
    make_order(officer, contract, "2021-06-30", quantity="1000")
    make_order(officer, contract, "2021-07-01", quantity="10")
    make_order(officer, contract, "2022-06-30", code="B", quantity="100")
    make_order(officer, contract, "2022-07-01", quantity="1000")
    sweep()
    # 10 × (120.54 − 100.00) + 100 × (14.89 − 12.35)
    assert texts() == [
        "The rates may be raised by 20.5421%. This favours the other side. "
        "At stake: 459.40 EUR a year, going by the last 12 months' orders."
    ]
    [alert] = standing()
    assert (alert.amount, alert.assignee) == (Decimal("459.40"), officer)


def test_without_orders_the_stake_is_a_years_share_of_the_value(officer):
    make_indexed_contract(officer, our_side="seller", value="300000", ends_on="2024-06-13")
    assert texts() == [
        "The rates may be raised by 20.5421%. This favours us. "
        "At stake: about 20,542.10 EUR a year, going by the contract's value."
    ]


def test_with_nothing_to_go_by_the_stake_is_unknown_not_zero(officer):
    make_indexed_contract(officer)
    assert standing()[0].amount is None
    assert "Record its orders" in texts()[0]


def test_a_contract_younger_than_a_year_has_its_orders_scaled_to_one(officer):
    put("lt-hicp", {"2021-12": "125.00"}, base=2015)
    contract = make_indexed_contract(officer, clause={"wait_months": 6}, concluded_on="2021-12-13")
    make_order(officer, contract, "2022-01-10", quantity="200")
    sweep()
    # 138.31 / 125 gives 110.65, and 200 were ordered in the 200 days to the end of June.
    assert standing()[0].amount == 365 * Decimal("10.65")


def test_a_fall_favours_the_buyer(officer):
    put("lt-hicp", {"2021-05": "172.8875"}, base=2015)
    make_indexed_contract(officer, concluded_on="2021-05-03")
    assert texts()[0].startswith("The rates may be lowered by 20%. This favours us.")


def test_a_second_excess_that_lowers_the_rate_in_force_favours_the_buyer(officer):
    clause = {"preset": "inflation-excess", "earlier_signed_on": "2021-12-20"}
    contract = make_indexed_contract(officer, clause=clause, concluded_on="2021-01-04")
    item = contract.items.get()
    set_rate(item=item, amount=Decimal(120), starts_on=date(2021, 12, 20), by=officer)
    make_order(officer, contract, "2022-02-01", quantity="10")
    sweep("2022-08-25")
    # June's 21.0% gives 100 × 1.11, which is 9.00 under the rate in force.
    assert texts()[0].startswith(
        "The rates may be lowered by 7.5%. This favours us. At stake: 90.00 EUR"
    )


def test_a_new_order_changes_the_stake_of_the_same_alert(officer):
    contract = make_indexed_contract(officer)
    [alert] = standing()
    assert sweep().counts == {}
    make_order(officer, contract, "2022-01-10", quantity="2")
    assert sweep().counts == {"reworked": 1, "raised": 0, "closed": 0}
    assert [(one.pk, one.amount) for one in standing()] == [(alert.pk, Decimal("41.08"))]


def test_notice_comes_thirty_days_ahead_and_gives_way_on_the_day(officer):
    make_indexed_contract(officer, clause={"wait_months": 14}, concluded_on="2021-06-25")
    put("lt-hicp", {"2022-07": "139.00"}, base=2015, published_on=date(2022, 8, 9))
    for on, expected in (
        ("2022-07-25", []),
        ("2022-07-26", [alert_kinds.SOON]),
        ("2022-08-24", [alert_kinds.SOON]),
        ("2022-08-25", [alert_kinds.MAY_RECALCULATE]),
    ):
        sweep(on)
        assert [alert.kind for alert in standing()] == expected
    assert "can be requested from 25" in Alert.objects.get(kind=alert_kinds.SOON).text


@pytest.mark.parametrize(
    ("clause", "ends_on"), [({"threshold_percent": "30"}, None), ({}, "2022-08-13")]
)
def test_no_notice_of_a_request_that_would_fail_anyway(officer, clause, ends_on):
    make_indexed_contract(officer, clause={"wait_months": 14} | clause, ends_on=ends_on)
    assert standing(alert_kinds.SOON) == []


def test_close_to_the_threshold_is_nine_tenths_of_it(officer):
    make_indexed_contract(officer, clause={"threshold_percent": "22.83"})
    make_indexed_contract(officer, clause={"threshold_percent": "22.82"})
    assert texts() == ["The index had changed by 20.5421% in June 2022. The threshold is 22.82%."]


def test_signing_closes_the_alert_and_a_reversal_brings_it_back(officer, approver):
    request = make_request(officer, make_indexed_contract(officer))
    [alert] = standing()
    signed = sign(officer, request)
    assert standing() == []
    reverse_amendment(amendment=signed.amendment, reason="Wrong contract", by=approver)
    assert standing() == [alert]


def test_a_dismissal_does_not_hide_the_next_years_alert(officer, clock):
    contract = make_indexed_contract(officer)
    dismiss(alert=standing()[0], reason="In hand", by=officer)
    sign(officer, make_request(officer, contract))
    clock.move_to("2023-07-25T12:00+03:00")
    put("lt-hicp", {"2023-06": "155.00"}, base=2015)
    assert [alert.kind for alert in standing()] == [alert_kinds.MAY_RECALCULATE]


def test_removing_the_clause_or_the_contract_closes_its_alerts(officer):
    services.remove_clause(contract=make_indexed_contract(officer), by=officer)
    delete_contract(contract=make_indexed_contract(officer), by=officer)
    sweep()
    assert standing() == []


def test_a_contract_is_ending_for_its_last_sixty_days_and_then_has_no_alert(officer):
    contract = make_indexed_contract(officer, ends_on="2022-09-24")
    sweep()
    assert standing(alert_kinds.ENDING) == []
    sweep("2022-07-26")
    assert standing(alert_kinds.ENDING)[0].due_on == date(2022, 9, 24)
    change_contract(contract=contract, ends_on=date(2022, 7, 26), by=officer)
    sweep("2022-07-26")
    assert {alert.kind for alert in standing()} == {alert_kinds.ENDING, alert_kinds.MAY_RECALCULATE}
    sweep("2022-07-27")
    assert standing() == []
    assert sweep("2022-07-28").total == 0


@pytest.mark.parametrize(
    ("initiator", "text"),
    [("buyer", "The other side has not answered our"), ("seller", "We have not answered")],
)
def test_a_request_is_unanswered_after_two_weeks_until_it_is_decided(officer, initiator, text):
    request = make_request(officer, make_indexed_contract(officer), initiator=initiator)
    if request.is_ours:
        services.send_request(request=request, by=officer)
    sweep("2022-08-07")
    assert standing(alert_kinds.UNANSWERED) == []
    sweep("2022-08-08")
    assert texts(alert_kinds.UNANSWERED)[0].startswith(text)
    services.reject_request(request=request, reason="No", by=officer)
    assert standing(alert_kinds.UNANSWERED) == []


def test_revising_a_signed_figure_raises_an_alert_and_changes_nothing(officer, approver, clock):
    contract = make_indexed_contract(officer)
    signed = sign(officer, make_request(officer, contract))
    make_request(officer, make_indexed_contract(officer))
    clock.move_to("2022-07-28T12:00+03:00")
    put("lt-hicp", {"2022-05": "135.40"}, base=2015)
    run_pending()
    assert standing(alert_kinds.REVISED) == []
    put("lt-hicp", {"2022-06": "138.50"}, base=2015)
    run_pending()
    sweep("2022-07-29")
    [text] = texts(alert_kinds.REVISED)
    assert "used 138.31 for June 2022 (lt-hicp). That figure is now 138.50." in text
    assert signed.amendment.rates.get().amount == Decimal("120.54")
    reverse_amendment(amendment=signed.amendment, reason="Redo it", by=approver)
    assert standing(alert_kinds.REVISED) == []


def test_the_calendar_has_the_end_of_the_wait_and_the_last_day_once(officer, viewer, outsider):
    make_indexed_contract(officer, clause={"wait_months": 14}, ends_on="2022-09-01", number="N")
    sweep()

    def dates(user):
        return [(one.on, one.title) for one in dates_of(subscription_of(user), date(2022, 7, 25))]

    assert dates(officer) == [
        (date(2022, 8, 14), "N: the wait for a recalculation ends"),
        (date(2022, 9, 1), "N: the contract's last day"),
    ]
    subscribe(digest="off", only_mine=True, by=viewer)
    assert dates(viewer) == dates(outsider) == []


def test_night_after_night_the_sweep_says_what_the_page_would():
    portfolio = build_portfolio(40, date(2022, 3, 1))
    portfolio.publish_next_month("4")
    seen = set()
    for on in (date(2022, 3, 1) + timedelta(days=days) for days in range(0, 60, 3)):
        run_now("indexation.check", on=on)
        flagged = {alert.subject_id for alert in standing(alert_kinds.MAY_RECALCULATE)}
        clauses = with_previous(Clause.objects.all())
        figures = {one.pk: published_figures(one) for one in (portfolio.index, portfolio.inflation)}
        assert flagged == {
            clause.contract_id
            for clause in clauses
            if recalculate(clause.terms, facts_of(clause, on), figures[clause.series_id]).eligible
        }
        seen.add(len(flagged))
    assert len(seen) >= 3


def test_a_chunks_queries_do_not_grow_with_its_contracts(officer):
    def queries():
        make_order(officer, make_indexed_contract(officer), "2022-01-10")
        Verdict.objects.all().delete()
        Alert.objects.all().delete()
        with CaptureQueriesContext(connection) as captured:
            run_now("indexation.check")
        return len(captured)

    queries()  # a database's first job also notes the day
    assert len({queries() for _ in range(3)}) == 1
