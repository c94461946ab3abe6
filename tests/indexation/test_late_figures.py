"""The agency has August's index on 9 September 2026; Eurostat only on the 17th."""

from datetime import date
from decimal import Decimal

import pytest
import time_machine
from django.core.exceptions import ValidationError
from django.core.management import call_command

from contracts.selectors import latest_rates
from core.alerts.models import Alert
from indexation import services
from indexation.documents.catalogue import Obstacles
from indexation.models import Recalculation
from indexation.selectors import out_of_date
from series.selectors import find_series, last_figure
from tests.support.api import api_client
from tests.support.figures import put
from tests.support.indexation import make_indexed_contract, make_request, sign
from tests.support.publishers import publishers  # noqa: F401
from tests.support.shared import calculate

AUGUST = {"2026-08": "106.00"}
PROBABLY_OUT = "indexation.figure-probably-out"


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel("2026-09-16 09:00Z") as traveller:
        yield traveller


@pytest.fixture
def contract(officer):
    put("lt-hicp", {"2021-06": "80.00", "2026-07": "104.00"}, base=2025)
    return make_indexed_contract(officer)


@pytest.fixture
def claim(officer, contract):
    return make_request(officer, contract, "2026-09-16", initiator="seller")


def confirm(by, request, day, value=None):
    return services.confirm_release_day(
        request=request, published_on=date(2026, 9, day), value=value and Decimal(value), by=by
    )


@pytest.mark.parametrize(
    ("day", "reasons", "warnings"),
    [
        ("01", [], []),
        ("08", [], ["indexation.release-day-estimated"]),
        ("09", [], [PROBABLY_OUT]),
        ("16", [], [PROBABLY_OUT]),
        ("17", ["figure-missing"], []),
    ],
)
def test_a_figure_is_due_then_probably_out_then_missing(contract, day, reasons, warnings):
    facts = {"series": "lt-hicp", "concluded_on": "2021-06-14", "rates": ["100"]}
    result = calculate("index-ratio", facts | {"requested_on": f"2026-09-{day}"})
    assert (result["reasons"], [one["code"] for one in result["warnings"]]) == (reasons, warnings)


def test_nothing_passes_july_off_as_final(visitor, officer, contract, claim):
    for row in (contract, claim):
        text = visitor.open(row.get_absolute_url())
        assert "No final answer yet: the figure for August 2026 is probably out" in text
    assert "May be recalculated (provisional)" in visitor.get("verdicts")
    assert "August 2026 is probably out" in visitor.open("/alerts/")
    assert "probably out" in Obstacles(claim).amendment()
    with pytest.raises(ValidationError, match="or confirm that it is not"):
        sign(officer, claim)


def test_the_officer_enters_the_figure_for_this_request_alone(visitor, officer, contract, claim):
    text = visitor.submit("confirm_day", claim, published_on="2026-09-08", value="106,00")
    assert "was typed in for this request alone" in text
    sign(officer, Recalculation.objects.get())
    assert latest_rates(contract)[0].amount == Decimal("132.50")
    assert str(last_figure(find_series("lt-hicp")).period) == "2026-07"


def test_or_confirms_that_it_was_not_out(officer, contract, claim):
    sign(officer, confirm(officer, claim, 18))
    assert latest_rates(contract)[0].amount == Decimal("130.00")


def test_a_day_without_its_figure_leaves_the_figure_missing(officer, claim):
    assert confirm(officer, claim, 9).result.reasons == ("figure-missing",)


def test_over_a_week_late_only_the_figure_itself_will_do(clock, officer, contract):
    clock.move_to("2026-09-21 09:00Z")
    request = make_request(officer, contract, "2026-09-21")
    with pytest.raises(ValidationError, match="no older one may be used"):
        confirm(officer, request, 25)
    for slip in ("163.20", "0"):
        with pytest.raises(ValidationError) as refusal:
            confirm(officer, request, 9, slip)
        assert list(refusal.value.message_dict) == ["value"]
    address = f"/api/v1/indexation/requests/{request.pk}/publication-day/"
    answer = api_client(officer).post(
        address, {"published_on": "2026-09-09", "value": "106.00"}, format="json"
    )
    assert answer.json()["result"]["rates"] == ["132.50"]


def test_the_store_overrules_what_was_entered(officer, claim):
    claim = confirm(officer, claim, 9, "106.60")
    put("lt-hicp", AUGUST, base=2025)
    assert out_of_date(claim).code == "indexation.inputs-changed"
    assert services.change_request(request=claim, by=officer).result.rates == (Decimal("132.50"),)


@pytest.mark.parametrize(("typed", "alerts"), [("106.00", 0), ("106.60", 1)])
def test_a_figure_mistyped_and_signed_raises_an_alert(officer, claim, typed, alerts):
    sign(officer, confirm(officer, claim, 9, typed))
    put("lt-hicp", AUGUST, base=2025)
    call_command("run_checks", verbosity=0)
    assert Alert.objects.filter(kind="indexation.figure-revised").count() == alerts


def test_a_known_day_overrules_one_that_was_confirmed(officer, claim):
    claim = confirm(officer, claim, 18)
    put("lt-hicp", AUGUST, base=2025, published_on=date(2026, 9, 9))
    assert out_of_date(claim).code == "indexation.inputs-changed"


def test_daily_pulls_from_eurostat_do_not_date_the_figure(publishers, clock, officer, claim):  # noqa: F811
    publishers.publish("lt-hicp", {"2026-07": "104.00"}, base=2025)
    call_command("pull_series", "lt-hicp", verbosity=0)
    clock.move_to("2026-09-17 12:00Z")
    publishers.publish("lt-hicp", AUGUST, base=2025)
    call_command("pull_series", "lt-hicp", verbosity=0)
    end = services.change_request(request=claim, by=officer).result.end
    assert (end.value, end.published_on, end.published_known) == (106, date(2026, 9, 9), False)


def test_one_that_is_mistyped_and_still_open_raises_it_too(officer, claim):
    confirm(officer, claim, 9, "106.60")
    put("lt-hicp", AUGUST, base=2025)
    call_command("run_checks", verbosity=0)
    alert = Alert.objects.get(kind="indexation.figure-revised")
    assert (alert.code, alert.values["now"]) == ("indexation.entered-figure-differs", "106.00")
