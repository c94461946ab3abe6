"""Two real processes load the same request, then act on it at the same moment."""

from decimal import Decimal

from contracts.models import Amendment
from contracts.selectors import latest_rates
from core import events
from indexation import services
from tests.support.formula_contracts import cost_figures, make_formula_contract
from tests.support.indexation import make_request

SCRIPT = """
import datetime, pathlib, time
from django.core.exceptions import ValidationError
from core.jobs.registry import Batch
from core.models import User
from indexation import services
from indexation.models import Recalculation
from indexation.services import scheduled_reviews

request, by = Recalculation.objects.get(pk={request}), User.objects.get(pk={user})
print("ready")
while not pathlib.Path({go!r}).exists():
    time.sleep(0.001)
try:
    services.{call}
    print("outcome: done")
except ValidationError as error:
    print("outcome:", error.messages[0])
"""
SIGN = "sign_amendment(request=request, signed_on=datetime.date(2022, 8, 1), by=by)"


def race(processes, call, *entrants):
    go = processes.folder / "go"
    started = [
        processes.command(
            "shell", "-c", SCRIPT.format(request=request.pk, user=user.pk, go=str(go), call=call)
        )
        for request, user in entrants
    ]
    processes.wait_for(lambda: all("ready" in process.output for process in started))
    go.touch()
    assert [process.wait() for process in started] == [0, 0]
    return sorted(process.output.partition("outcome: ")[2].strip() for process in started)


def assert_applied_once(contract):
    assert Amendment.objects.count() == 1
    assert [rate.amount for rate in latest_rates(contract)] == [Decimal("120.54"), Decimal("14.89")]


def test_the_same_signing_applies_once(processes, officer, approver, contract, draft):
    services.send_request(request=draft, by=officer)
    refused, done = race(processes, SIGN, (draft, officer), (draft, approver))
    assert (done, "already been signed" in refused) == ("done", True)
    assert_applied_once(contract)


def test_of_both_parties_requests_only_one_is_signed(processes, officer, approver, contract, draft):
    services.send_request(request=draft, by=officer)
    theirs = make_request(officer, contract, initiator="seller")
    refused, done = race(processes, SIGN, (draft, officer), (theirs, approver))
    assert (done, "Another recalculation has been signed" in refused) == ("done", True)
    assert_applied_once(contract)


def test_the_same_approval_is_recorded_once(processes, approver, administrator, draft):
    call = "approve_request(request=request, by=by)"
    outcomes = race(processes, call, (draft, approver), (draft, administrator))
    assert outcomes == ["This request has already been approved.", "done"]
    assert events.timeline(draft).filter(code="indexation.request-approved").count() == 1


def test_two_workers_prepare_a_scheduled_review_once(processes, officer, draft):
    cost_figures()
    terms = {"trigger": "schedule", "wait_months": 6, "interval_months": 120}
    contract = make_formula_contract(officer, terms=terms)
    batch = f"Batch([{contract.pk}], datetime.date.today())"
    call = f"scheduled_reviews.hold_reviews({batch})"
    assert race(processes, call, (draft, officer), (draft, officer)) == ["done", "done"]
    assert contract.scheduled_reviews.get().request == contract.recalculations.get()
