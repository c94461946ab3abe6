"""Construction costs: 100.0 in January 2022, 110.0 in June, 121.0 in December, 118.0 next June.

The contract is concluded on 20 January 2022 and reviewed every six months.
"""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from contracts.services import delete_contract
from core.alerts.feed import dates_of
from core.alerts.models import Alert
from core.alerts.selectors import subscription_of
from core.jobs.execution import run_now
from core.jobs.registry import checks
from indexation import services
from indexation.models import Outcome, Recalculation, ScheduledReview, Status, Verdict
from indexation.selectors import clause_of
from indexation.selectors.lookback import look_back
from tests.support.formula_contracts import (
    ALL,
    cost_figures,
    formula_terms,
    make_formula_contract,
    make_formula_request,
    put_on_the_tenth,
)
from tests.support.indexation import sign
from tests.support.prices import call

HALF_YEARLY = {"trigger": "schedule", "interval_months": 6}
FIRST, SECOND, THIRD = date(2022, 7, 20), date(2023, 1, 20), date(2023, 7, 20)


@pytest.fixture
def night(db, clock):
    def run(day):
        clock.move_to(f"{day}T12:00+03:00")
        for name in checks():
            assert [str(one) for one in run_now(name).failures.all()] == []

    clock.move_to("2022-06-15T12:00+03:00")
    return run


@pytest.fixture
def scheduled(officer, night):
    def make(rates=None, **terms):
        return make_formula_contract(officer, rates, HALF_YEARLY | terms)

    cost_figures()
    return make


def alerts():
    rows = Alert.objects.filter(kind__startswith="indexation.", closed_at=None).order_by("kind")
    return [alert.text.replace("\u00a0", " ") for alert in rows]


def handled():
    return list(ScheduledReview.objects.order_by("due_on").values_list("due_on", "handling"))


def test_a_review_prepares_itself_on_its_day_once_and_waits(scheduled, night, visitor):
    contract = scheduled()
    night("2022-07-19")
    assert not Recalculation.objects.exists()
    assert alerts() == ["The next review is on 20 Jul 2022. The change was 10% in June 2022."]
    night("2022-07-20")
    night("2022-07-20")
    night("2022-07-21")
    draft = Recalculation.objects.get()
    assert (draft.status, draft.requested_on, draft.prepared_by) == (Status.DRAFT, FIRST, None)
    assert draft.lines.get().new_rate == Decimal("110.00")
    (text,) = alerts()
    assert text.startswith(
        "The review of 20 Jul 2022 is prepared as request 1. Check it and send it. "
        "The rates may be raised by 10%."
    )
    assert not contract.amendments.exists()


def test_signing_closes_the_alert_and_names_the_next_day(scheduled, night, officer):
    scheduled()
    night("2022-07-20")
    sign(officer, Recalculation.objects.get())
    verdict = Verdict.objects.get()
    assert (verdict.outcome, verdict.earliest_on, alerts()) == (Outcome.TOO_EARLY, SECOND, [])
    (entry,) = [one for one in dates_of(subscription_of(officer), FIRST) if one.on == SECOND]
    assert entry.title.endswith("scheduled price review")


def test_a_missed_day_is_caught_up_on_that_days_figures(scheduled, night):
    scheduled()
    put_on_the_tenth(ALL, {"2022-07": "112.0"})
    night("2022-08-15")
    draft = Recalculation.objects.get()
    assert (draft.requested_on, draft.applied_percent) == (FIRST, 10)


def test_a_check_for_a_day_to_come_prepares_nothing(scheduled):
    scheduled()
    run_now("indexation.reviews", on=FIRST)
    assert not Recalculation.objects.exists()


def test_a_withdrawn_review_does_not_come_back_but_the_next_does(scheduled, night, officer):
    scheduled()
    night("2022-07-20")
    services.withdraw_request(request=Recalculation.objects.get(), by=officer)
    assert (Verdict.objects.get().earliest_on, alerts()) == (SECOND, [])
    night("2022-07-21")
    assert Recalculation.objects.count() == 1
    night("2023-01-20")
    assert Recalculation.objects.get(status=Status.DRAFT).applied_percent == 21


def test_a_later_review_waits_its_turn(scheduled, night, officer):
    scheduled()
    night("2022-07-20")
    night("2023-07-25")
    sign(officer, Recalculation.objects.get(), "2023-07-25")
    night("2023-07-26")
    draft = Recalculation.objects.get(status=Status.DRAFT)
    assert (draft.requested_on, draft.lines.get().new_rate) == (SECOND, Decimal("121.00"))


def test_a_review_waits_for_a_figure_that_comes_out_after_its_day(scheduled, night):
    scheduled(end={"lag_months": 0})
    night("2022-07-20")
    assert (Verdict.objects.get().outcome, handled()) == (Outcome.FIGURE_MISSING, [])
    assert alerts() == [
        "The review of 20 Jul 2022 waits for the figure for July 2022. It will prepare itself "
        "once that is stored."
    ]
    night("2022-08-10")
    put_on_the_tenth(ALL, {"2022-07": "112.0"})
    night("2022-08-10")
    draft = Recalculation.objects.get()
    assert (draft.requested_on, draft.applied_percent, len(alerts())) == (FIRST, 12, 1)
    assert draft.result.steps[0].values == {"on": "2022-07-20", "out_on": "2022-08-10"}


def test_a_review_that_fails_is_recorded_and_told_once(scheduled, night, officer, visitor):
    contract = scheduled(threshold_percent="15")
    night("2022-07-20")
    night("2022-07-21")
    assert handled() == [(FIRST, "not-qualified")]
    assert alerts() == [
        "The review of 20 Jul 2022 did not qualify, so the rates stay as they are. "
        "The change was 10%."
    ]
    page = visitor.as_(officer).open(contract.get_absolute_url())
    assert "The next review is on 20 Jan 2023. So far the index has risen 10%" in page
    assert "20 Jul 2022 Did not qualify" in page

    services.set_clause(
        contract=contract, terms=formula_terms(**HALF_YEARLY, threshold_percent="5"), by=officer
    )
    night("2022-07-22")
    assert (handled(), len(alerts())) == ([(FIRST, "prepared")], 1)


def test_a_clause_entered_late_prepares_its_last_review_and_tells_of_the_rest(scheduled, night):
    night("2023-07-25")
    scheduled()
    night("2023-07-26")
    night("2023-07-27")
    assert handled() == [(FIRST, "passed-over"), (SECOND, "passed-over"), (THIRD, "prepared")]
    assert Recalculation.objects.get().applied_percent == 18
    _ready, earlier = alerts()
    assert earlier.startswith("2 earlier reviews, from 20 Jul 2022 on, may have qualified")


def test_a_request_made_by_hand_is_the_review(scheduled, night, officer, clock):
    contract = scheduled()
    clock.move_to("2022-07-21T12:00+03:00")
    request = make_formula_request(officer, contract, "2022-07-21")
    services.withdraw_request(request=request, by=officer)
    night("2022-07-22")
    assert (ScheduledReview.objects.get().request, alerts()) == (request, [])


def test_the_other_sides_rejected_request_does_not_use_the_review_up(
    scheduled, night, officer, clock, visitor
):
    contract = scheduled()
    clock.move_to("2022-07-20T12:00+03:00")
    theirs = make_formula_request(officer, contract, "2022-07-20", initiator="seller")
    night("2022-07-21")
    assert alerts()[0].startswith("The review of 20 Jul 2022 is due, and is not prepared yet.")
    page = visitor.as_(officer).open(contract.get_absolute_url())
    assert "The review of 20 Jul 2022 qualifies: the index has risen 10% since January" in page
    assert reverse("indexation:new_request", args=[contract.pk]) + "?on=2022-07-20" in (
        visitor.page.text
    )
    services.reject_request(request=theirs, reason="Wrong index", by=officer)
    night("2022-07-22")
    assert Recalculation.objects.get(status=Status.DRAFT).requested_on == FIRST


def test_a_review_within_the_contract_outlives_its_last_day_for_a_time(officer, scheduled, night):
    make_formula_contract(officer, None, HALF_YEARLY, ends_on="2022-07-20")
    night("2022-07-25")
    assert handled() == [(FIRST, "prepared")]
    night("2022-10-19")
    assert Verdict.objects.get().outcome == Outcome.NOT_IN_FORCE


def test_no_day_is_scheduled_once_no_reviews_are_left(scheduled, night, officer):
    scheduled(most_reviews=1)
    night("2022-07-20")
    sign(officer, Recalculation.objects.get())
    night("2023-01-20")
    verdict = Verdict.objects.get()
    assert (verdict.outcome, verdict.next_review_on) == (Outcome.NO_REVIEWS_LEFT, None)
    assert (len(handled()), alerts()) == (1, [])


def test_looking_back_only_the_review_days_qualify(scheduled):
    months = look_back(clause_of(scheduled()), date(2023, 2, 28))
    qualified = [(row.on, row.applied_percent) for row in months if row.outcome == Outcome.ELIGIBLE]
    assert qualified == [(FIRST, 10), (SECOND, 21)]


def test_a_draft_that_nobody_touched_goes_with_its_contract(scheduled, night, officer):
    contract = scheduled()
    night("2022-07-20")
    delete_contract(contract=contract, by=officer)
    assert (Recalculation.objects.count(), handled(), alerts()) == (0, [], [])


def test_a_draft_that_nobody_touched_goes_with_its_clause(scheduled, night, officer):
    contract = scheduled()
    night("2022-07-20")
    theirs = make_formula_request(officer, contract, "2022-07-20", initiator="seller")
    with pytest.raises(ValidationError, match="still open"):
        services.remove_clause(contract=contract, by=officer)
    assert handled() == [(FIRST, "prepared")]
    services.reject_request(request=theirs, reason="No such clause.", by=officer)
    services.remove_clause(contract=contract, by=officer)
    assert (list(Recalculation.objects.all()), handled(), alerts()) == ([theirs], [], [])
    services.set_clause(contract=contract, terms=formula_terms(**HALF_YEARLY), by=officer)
    night("2022-07-21")
    assert Recalculation.objects.get(status=Status.DRAFT).number == 3


def test_a_draft_with_somebodys_note_keeps_its_contract(scheduled, night, officer):
    contract = scheduled()
    night("2022-07-20")
    services.change_request(request=Recalculation.objects.get(), note="Asked.", by=officer)
    with pytest.raises(ValidationError, match="other records use it"):
        delete_contract(contract=contract, by=officer)
    with pytest.raises(ValidationError, match="still open"):
        services.remove_clause(contract=contract, by=officer)


def test_the_api_gives_the_pages_verdict_once_a_review_is_withdrawn(scheduled, night, officer):
    path = f"indexation/clauses/{scheduled().clause.pk}/verdict"
    night("2022-07-20")
    assert call(officer, "get", path).json()["rates"] == ["110.00"]
    services.withdraw_request(request=Recalculation.objects.get(), by=officer)
    said = call(officer, "get", path).json()
    assert (said["reasons"], said["earliest_on"]) == (["too-early"], "2023-01-20")
