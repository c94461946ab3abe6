"""A typed amendment may take the place of a recalculation."""

from datetime import date
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from contracts.models import Amendment
from contracts.services import reverse_amendment, set_rate
from core.alerts.models import Alert
from indexation import services
from indexation.models import Settlement, Verdict
from indexation.selectors import clause_of, out_of_date, propose, stale_verdicts
from indexation.selectors.lookback import look_back
from tests.support.api import api_client
from tests.support.contracts import amend, make_contract, make_order
from tests.support.figures import put
from tests.support.forms import Tab, text_of
from tests.support.indexation import make_indexed_contract, make_request, sign

UNANSWERED = "indexation.amendment-unanswered"
YES = {"settles_recalculation": True}


@pytest.fixture
def contract(round_figures, officer):
    return make_indexed_contract(officer, {"A": "1480.00"}, value="500000.00")


def agree(by, contract, **answer):
    """7%, where the clause gave 20%."""
    return amend(by, contract, "2022-07-25", {"A": "1583.60"}, **answer)


def result_on(contract, day):
    return propose(
        clause_of(contract), date.fromisoformat(day), ordered=Decimal(0)
    ).calculation.result


def test_a_settlement_restarts_the_wait_and_moves_the_start(officer, contract):
    agree(officer, contract, **YES)
    soon = result_on(contract, "2022-07-26")
    assert (soon.eligible, soon.earliest_on) == (False, date(2023, 7, 25))
    later = result_on(contract, "2023-08-25")
    assert (str(later.start.period), later.rates) == ("2022-06", (Decimal("1900.32"),))
    assert later.warnings == ()


def test_keeping_the_start_goes_back_to_the_earlier_rates_and_value(officer, contract):
    answer = {"keeps_start": True, "new_value": "528000.00", **YES}
    with pytest.raises(ValidationError, match="ordered_value"):
        agree(officer, contract, **answer)
    agree(officer, contract, ordered_value="100000.00", **answer)
    assert not result_on(contract, "2022-07-26").eligible
    (verdict,) = services.refresh_verdicts([contract.pk], date(2023, 8, 25))
    assert verdict.move_percent == Decimal("34.5794")  # 1.44 / 1.07
    request = sign(officer, make_request(officer, contract, "2023-08-25", ordered_value="207000"))
    assert request.result.rates == (Decimal("2131.20"),)  # 1,480 × 1.44
    # The 321,000 not yet ordered was 300,000 before the 7%.
    assert request.result.contract_value == 207_000 + 300_000 * Decimal("1.44")
    assert make_request(officer, contract, "2024-09-25").result.rates == (Decimal("2664.00"),)


def test_two_settlements_that_keep_the_start_are_both_replaced(officer, contract):
    agree(officer, contract, keeps_start=True, **YES)
    amend(officer, contract, "2023-08-25", {"A": "1700.00"}, keeps_start=True, **YES)
    assert result_on(contract, "2024-09-25").rates == (Decimal("2664.00"),)  # 1,480 × 1.8


def test_an_amendment_for_another_reason_is_indexed_like_any_rate(officer, contract):
    agree(officer, contract, settles_recalculation=False)
    result = result_on(contract, "2022-07-26")
    assert (result.rates, result.warnings) == ((Decimal("1900.32"),), ())


def test_it_ends_where_the_open_request_did_and_overtakes_it(officer, contract):
    request = make_request(officer, contract)
    put("lt-hicp", {"2022-07": "121.00"}, base=2015)
    amend(officer, contract, "2022-08-25", {"A": "1583.60"}, **YES)
    assert Settlement.objects.get().index_month == date(2022, 6, 1)
    assert out_of_date(request).code == "indexation.overtaken"


def test_it_restarts_the_wait_of_an_inflation_excess(officer):
    put("lt-cpi-annual", {"2022-10": "23.6"})
    contract = make_indexed_contract(officer, clause={"preset": "inflation-excess"})
    amend(officer, contract, "2022-12-01", {"A": "105.00"}, **YES)
    assert result_on(contract, "2022-12-28").reasons == ("too-early", "figure-too-early")


@pytest.mark.parametrize(
    ("answer", "field"),
    [
        ({"index_month": date(2021, 5, 1), **YES}, "index_month"),
        ({"index_month": date(2022, 8, 1), **YES}, "index_month"),
        ({"ordered_value": "500000.01", **YES}, "ordered_value"),
        ({"keeps_start": True, "settles_recalculation": False}, "keeps_start"),
        ({"keeps_start": True}, "settles_recalculation"),
    ],
)
def test_an_impossible_answer_saves_nothing(officer, contract, answer, field):
    with pytest.raises(ValidationError) as refusal:
        agree(officer, contract, **answer)
    assert (list(refusal.value.message_dict), Amendment.objects.count()) == ([field], 0)


def test_without_a_clause_there_is_nothing_to_settle(officer):
    with pytest.raises(ValidationError, match="no price clause"):
        amend(officer, make_contract(officer), "2022-07-25", {"A": "107"}, **YES)


def test_where_nobody_said_everything_warns_until_somebody_does(
    in_july_2022, visitor, officer, contract
):
    amendment, api = agree(officer, contract), api_client(officer)
    request = make_request(officer, contract, ordered_value="0")
    for row in (contract, request, amendment):
        assert "nobody has said whether it settles" in visitor.open(row.get_absolute_url())
    assert "an amendment may have settled it" in visitor.get("verdicts")
    assert "Amendment 1 may have settled this" in visitor.open("/alerts/")
    for warned in (
        api.get("/api/v1/indexation/verdicts/").json()["results"][0],
        api.get(f"/api/v1/indexation/requests/{request.pk}/").json()["result"],
        api.get(f"/api/v1/amendments/{amendment.pk}/").json(),
    ):
        assert [step["code"] for step in warned["warnings"]] == [UNANSWERED]

    text = visitor.submit("settle", amendment, settles_recalculation="yes")
    assert "the next change is measured from June 2022" in text
    verdict = Verdict.objects.get()
    assert (verdict.outcome, verdict.warnings) == ("too-early", [])
    assert not Alert.objects.filter(closed_at=None, kind="indexation.may-recalculate").exists()


def test_a_request_frozen_without_the_warning_is_not_signed_unwarned(officer, contract):
    agree(officer, contract)
    request = make_request(officer, contract, ordered_value="0")
    request.frozen["result"]["warnings"] = []
    request.save()
    del request.calculation
    assert out_of_date(request).code == "indexation.warnings-changed"


def test_upgrading_has_the_verdicts_in_doubt_checked_again(in_july_2022, officer, contract):
    agree(officer, contract)
    small = make_indexed_contract(officer, {"A": "0.012"})
    make_indexed_contract(officer, {"A": "12.35"})
    import_module("indexation.migrations.0004_expire_doubtful_verdicts").expire(apps, None)
    assert {one.contract for one in stale_verdicts(date(2022, 7, 25))} == {contract, small}


def test_a_rise_entered_as_a_dated_rate_warns_until_the_clause_names_it(officer, contract):
    item = contract.items.get()
    set_rate(item=item, amount=Decimal("1583.60"), starts_on=date(2022, 7, 26), by=officer)
    (warning,) = result_on(contract, "2023-08-25").warnings
    assert warning.code == "indexation.rate-changed-by-hand"
    earlier = {"earlier_signed_on": date(2022, 7, 25), "earlier_index_month": date(2022, 6, 1)}
    services.set_clause(contract=contract, by=officer, **earlier)
    result = result_on(contract, "2023-08-25")
    assert (result.rates, result.warnings) == ((Decimal("1900.32"),), ())


def test_a_request_stored_without_the_warning_of_a_dated_rate_is_not_signed(officer, contract):
    item = contract.items.get()
    set_rate(item=item, amount=Decimal("1583.60"), starts_on=date(2022, 7, 26), by=officer)
    request = make_request(officer, contract, "2023-08-25", ordered_value="0.00")
    request.frozen["result"]["warnings"] = []
    request.save()
    with pytest.raises(ValidationError, match="warnings have changed"):
        sign(officer, contract.recalculations.get())
    again = services.change_request(request=request, by=officer)
    assert [step.code for step in again.result.warnings] == ["indexation.rate-changed-by-hand"]


def test_an_approval_given_without_the_warning_lapses(officer, approver, contract):
    item = contract.items.get()
    set_rate(item=item, amount=Decimal("1583.60"), starts_on=date(2022, 7, 26), by=officer)
    request = make_request(officer, contract, "2023-08-25", ordered_value="0.00")
    request = services.approve_request(request=request, by=approver)
    assert services.change_request(request=request, by=officer).approved_by == approver
    request.frozen["result"]["warnings"] = []
    request.save()
    assert services.change_request(request=request, by=officer).approved_by is None


def test_the_page_asks(client, officer, contract):
    client.force_login(officer)
    tab = Tab(client, reverse("contracts:new_amendment", args=[contract.pk]), having="signed_on")
    typed = {"signed_on": "2022-07-25", "effective_on": "2022-07-26"}
    typed[f"rate_{contract.items.get().pk}"] = "1583.60"
    assert "Say whether the amendment settles" in text_of(tab.send(**typed))
    tab.send(**typed, settles_recalculation="keep")
    assert Settlement.objects.get().keeps_start


def test_the_api_takes_the_answer_and_its_correction(officer, contract):
    api = api_client(officer)
    body = {"contract": contract.pk, "signed_on": "2022-07-25", "effective_on": "2022-07-26"}
    body |= {"rates": [{"item": contract.items.get().pk, "amount": "1583.60"}], **YES}
    made = api.post(
        "/api/v1/amendments/",
        body | {"index_month": "2022-05"},
        format="json",
        headers={"Idempotency-Key": "1"},
    ).json()
    assert (made["settlement"]["index_month"], made["warnings"]) == ("2022-05", [])
    body = {"amendment": made["id"], "settles_recalculation": False}
    assert api.post("/api/v1/indexation/settlements/", body, format="json").status_code == 201
    assert result_on(contract, "2022-07-26").eligible


def test_a_list_of_amendments_takes_no_more_queries_as_it_grows(officer, contract):
    api, counts = api_client(officer), []
    for _ in range(3):
        agree(officer, make_indexed_contract(officer))
        with CaptureQueriesContext(connection) as queries:
            assert api.get("/api/v1/amendments/").json()["results"][0]["warnings"]
        counts.append(len(queries))
    assert counts[1] == counts[2]


def test_reversal_undoes_it(in_july_2022, officer, approver, contract):
    amendment = agree(officer, contract, **YES)
    assert Verdict.objects.get().outcome == "too-early"
    reverse_amendment(amendment=amendment, reason="Never signed", by=approver)
    assert Verdict.objects.get().outcome == "eligible"
    assert result_on(contract, "2022-07-26").rates == (Decimal("1776.00"),)
    with pytest.raises(ValidationError, match="reversed"):
        services.settle_amendment(amendment=amendment, by=officer, **YES)


def test_a_later_recalculation_closes_the_question(officer, viewer, outsider, contract):
    amendment = agree(officer, contract)
    for stranger in (viewer, outsider):
        with pytest.raises(PermissionDenied):
            services.settle_amendment(amendment=amendment, by=stranger, **YES)
    sign(officer, make_request(officer, contract))
    assert UNANSWERED not in [one.code for one in result_on(contract, "2023-08-25").warnings]
    with pytest.raises(ValidationError, match="later amendment"):
        services.settle_amendment(amendment=amendment, by=officer, **YES)


def test_the_look_back_counts_it_as_a_recalculation(officer, contract):
    agree(officer, contract, keeps_start=True, **YES)
    make_order(officer, contract, "2023-08-30")
    months = {str(one.month): one for one in look_back(clause_of(contract), date(2023, 8, 31))}
    assert (months["2022-07"].signed_on, months["2022-08"].outcome) == (
        date(2022, 7, 25),
        "too-early",
    )
    assert months["2023-08"].difference == Decimal("547.60")  # 2,131.20 − 1,583.60
