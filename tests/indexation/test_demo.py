from datetime import date, datetime, time
from zoneinfo import ZoneInfo

import pytest
import time_machine

from contracts.models import Contract
from core.demonstration import Demo
from indexation.demo import formulas, portfolio, reviews
from indexation.models import Recalculation, Verdict
from series import demo as series_demo


@pytest.fixture
def build_on(organisation, viewer, officer, approver, administrator):
    def run(day, build=portfolio.build):
        with time_machine.travel(datetime.combine(day, time(12), ZoneInfo("Europe/Vilnius"))):
            build(Demo(organisation, day, viewer, officer, approver, administrator))

    return run


@pytest.mark.parametrize("day", ["2027-01-01", "2027-03-09", "2027-05-31", "2031-08-12"])
def test_the_demo_has_a_contract_in_each_state_and_adds_none_twice(build_on, day):
    for _ in range(2):
        build_on(date.fromisoformat(day))
    assert list(Verdict.objects.order_by("contract__number").values_list("outcome", flat=True)) == [
        *("eligible", "too-early", "close", "too-early", "eligible", "eligible", "too-early")
    ]
    claim, signed = Recalculation.objects.all()
    assert (signed.status, claim.status) == ("agreed", "sent")
    assert "indexation.claim-other-months" in [step["code"] for step in claim.claim_steps]


def test_started_again_a_year_later_it_still_has_each_state(build_on):
    build_on(date(2027, 1, 20))
    build_on(date(2028, 2, 20))
    assert {"eligible", "too-early", "close"} <= {one.outcome for one in Verdict.objects.all()}
    assert Contract.objects.count() == 9


@pytest.mark.parametrize("day", ["2027-01-01", "2028-06-30"])
def test_the_demo_signs_works_by_cost_group_and_a_yearly_review_once(build_on, day):
    for build in (series_demo.build, formulas.build, formulas.build):
        build_on(date.fromisoformat(day), build)
    works, yearly = Recalculation.objects.order_by("pk")
    assert (works.status, yearly.status) == ("agreed", "agreed")
    assert len(set(works.result.applied_by_group.values())) == 4
    assert yearly.amendment.effective_on == yearly.result.reviewed_on


def test_the_demo_has_a_scheduled_review_waiting_and_prepares_it_once(build_on):
    for build in (series_demo.build, reviews.build, reviews.build):
        build_on(date(2027, 1, 1), build)
    draft = Recalculation.objects.get()
    assert (draft.status, draft.requested_on) == ("draft", date(2026, 12, 20))
