"""From a draft to an amendment, exactly once."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from contracts.models import Amendment
from contracts.selectors import current_value, latest_rates, priced
from contracts.services import change_contract, change_item, reverse_amendment
from core import events
from indexation import services
from indexation.models import Recalculation, Status
from indexation.selectors import out_of_date
from tests.support.contracts import amend, make_order
from tests.support.figures import put
from tests.support.indexation import make_indexed_contract, make_request, sign

SIGNED_ON = date(2022, 8, 1)


def rates_of(contract):
    return [f"{rate.amount:.2f}" for rate in latest_rates(contract)]


def prices(contract):
    return [order.rate for order in priced(contract.orders.order_by("pk"))]


def test_signing_creates_the_amendment_and_prices_later_orders(officer, contract):
    make_order(officer, contract, "2022-01-10", quantity="800")
    request = sign(officer, make_request(officer, contract), SIGNED_ON)
    make_order(officer, contract, "2022-08-01")
    make_order(officer, contract, "2022-08-02")
    assert request.status == Status.AGREED
    assert rates_of(contract) == ["120.54", "14.89"]
    assert current_value(contract) == Decimal("224650.51")
    assert prices(contract) == [100, 100, Decimal("120.54")]
    assert all(str(event) for event in events.timeline(contract))


@pytest.mark.parametrize(("recount", "value"), [(True, "224650.51"), (False, "241084.19")])
def test_orders_placed_while_waiting_keep_their_price(officer, contract, draft, recount, value):
    make_order(officer, contract, "2022-07-28", quantity="800")
    request = sign(officer, draft, SIGNED_ON, recount_orders=recount)
    assert request.amendment.new_value == request.result.contract_value == Decimal(value)


def test_an_inflation_excess_prices_by_delivery_from_the_day_of_signing(officer, contract):
    clause = {"preset": "inflation-excess"}
    contract = make_indexed_contract(officer, {"A": "250"}, clause, concluded_on="2022-01-15")
    for day in ("2022-12-29", "2022-12-30"):
        make_order(officer, contract, "2022-12-01", delivered_on=day)
    sign(officer, make_request(officer, contract, "2022-12-28"), "2022-12-30")
    assert prices(contract) == [250, 284]


def test_a_second_excess_starts_from_the_first_rate_and_warns(officer, contract):
    put("lt-cpi-annual", {"2023-06": "12.0"})
    clause = {"preset": "inflation-excess"}
    contract = make_indexed_contract(officer, {"A": "250"}, clause, concluded_on="2022-01-15")
    sign(officer, make_request(officer, contract, "2022-12-28"))
    (verdict,) = services.refresh_verdicts([contract.pk], date(2023, 8, 1))
    request = make_request(officer, contract, "2023-08-01")
    assert [(line.old_rate, line.new_rate) for line in request.lines.all()] == [(284, 255)]
    assert [step.code for step in request.result.warnings] == ["indexation.lower-despite-inflation"]
    assert verdict.move_percent == Decimal("-10.2113")

    services.set_clause(contract=contract, from_current_rates=True, by=officer)
    request = services.change_request(request=request, by=officer)
    assert request.result.rates == (Decimal("289.68"),)


def test_a_second_ratio_starts_where_the_first_ended(officer, contract, draft):
    sign(officer, draft, SIGNED_ON)
    put("lt-hicp", {"2023-06": "165.972"}, base=2015)
    request = make_request(officer, contract, "2023-07-31")
    assert request.result.reasons == ("too-early",)
    request = services.change_request(request=request, requested_on=date(2023, 8, 1), by=officer)
    assert request.result.rates == (Decimal("144.65"), Decimal("17.87"))


def test_a_double_click_applies_once(officer, contract, draft):
    request = services.send_request(request=draft, by=officer)
    sign(officer, request)
    with pytest.raises(ValidationError, match="already been signed"):
        sign(officer, request)
    assert (Amendment.objects.count(), rates_of(contract)) == (1, ["120.54", "14.89"])


def test_a_request_overtaken_by_the_other_sides_never_applies(officer, contract, draft):
    theirs = make_request(officer, contract, initiator="seller")
    sign(officer, draft)
    with pytest.raises(ValidationError, match="Another recalculation has been signed"):
        sign(officer, theirs)
    theirs = services.change_request(request=theirs, by=officer)
    with pytest.raises(ValidationError, match="too early"):
        sign(officer, theirs)
    assert rates_of(contract) == ["120.54", "14.89"]


def test_a_request_overtaken_by_a_typed_amendment_starts_again(officer, contract, draft):
    amend(officer, contract, "2022-07-20", {"A": "200"})
    with pytest.raises(ValidationError, match="rates or value have changed"):
        sign(officer, draft)
    sign(officer, services.change_request(request=draft, by=officer))
    assert rates_of(contract) == ["241.08", "14.89"]


def test_a_changed_clause_or_last_day_stops_the_signing(officer, contract, draft):
    assert out_of_date(draft) is None
    change_contract(contract=contract, ends_on=date(2022, 7, 1), by=officer)
    assert out_of_date(draft).code == "indexation.inputs-changed"
    services.set_clause(contract=contract, cap_percent=Decimal(5), by=officer)
    with pytest.raises(ValidationError, match="clause has changed"):
        sign(officer, draft)


def test_a_figure_revised_after_signing_changes_nothing(officer, contract, draft):
    signed = sign(officer, draft)
    put("lt-hicp", {"2022-06": "150.00"}, base=2015)
    after = Recalculation.objects.get()
    assert after.frozen == signed.frozen
    assert (after.result.end.value, after.end_figure.value) == (Decimal("138.31"),) * 2
    assert rates_of(contract) == ["120.54", "14.89"]


def test_a_figure_revised_after_the_request_does_not_change_it(officer, contract, draft):
    put("lt-hicp", {"2022-06": "150.00"}, base=2015)
    sign(officer, draft)
    assert rates_of(contract) == ["120.54", "14.89"]


def test_a_reversal_restores_the_rates_and_the_wait(officer, approver, contract, draft):
    request = sign(officer, draft)
    reverse_amendment(amendment=request.amendment, reason="Wrong contract", by=approver)
    assert Recalculation.objects.get().status == Status.REVERSED
    assert rates_of(contract) == ["100.00", "12.35"]
    assert make_request(officer, contract).result.rates == (Decimal("120.54"), Decimal("14.89"))


def test_only_indexed_items_change(officer, contract):
    change_item(item=contract.items.get(code="B"), is_indexed=False, by=officer)
    request = sign(officer, make_request(officer, contract))
    assert rates_of(contract) == ["120.54", "12.35"]
    assert request.result.warnings[0].code == "indexation.value-includes-unindexed"


def test_a_second_person_approves_and_a_new_result_needs_it_again(
    organisation, officer, approver, administrator, contract
):
    organisation.requires_approval = True
    organisation.save()
    request = services.send_request(request=make_request(approver, contract), by=approver)
    with pytest.raises(ValidationError, match="second person"):
        sign(officer, request)
    with pytest.raises(ValidationError, match="somebody else"):
        services.approve_request(request=request, by=approver)
    with pytest.raises(PermissionDenied):
        services.approve_request(request=request, by=officer)
    services.approve_request(request=request, by=administrator)
    assert services.change_request(request=request, note="Same", by=officer).approved_by

    services.set_clause(contract=contract, cap_percent=Decimal(15), by=officer)
    changed = services.change_request(request=request, by=officer)
    assert changed.approved_by is None
    with pytest.raises(ValidationError, match="just changed"):
        services.approve_request(request=request, by=administrator)
    sign(officer, services.approve_request(request=changed, by=approver))
    assert rates_of(contract) == ["115.00", "14.20"]


@pytest.mark.parametrize(("day", "rate"), [(11, "120.54"), (12, "117.92")])
def test_an_estimated_release_day_is_confirmed_for_one_request(officer, contract, day, rate):
    request = services.send_request(
        request=make_request(officer, contract, "2022-07-11"), by=officer
    )
    with pytest.raises(ValidationError, match="First confirm the day"):
        sign(officer, request)
    with pytest.raises(ValidationError, match="published_on"):
        services.confirm_release_day(request=request, published_on=date(2022, 6, 30), by=officer)
    request = services.confirm_release_day(
        request=request, published_on=date(2022, 7, day), by=officer
    )
    assert make_request(officer, contract, "2022-07-11", initiator="seller").result.doubt
    sign(officer, request)
    assert rates_of(contract)[0] == rate


@pytest.mark.parametrize(
    ("days", "field"),
    [
        ({"signed_on": "2022-07-24"}, "signed_on"),
        ({"signed_on": "2099-01-01"}, "signed_on"),
        ({"signed_on": "2022-08-01", "effective_on": "2022-08-01"}, "effective_on"),
    ],
)
def test_impossible_days_are_refused_and_nothing_is_saved(officer, draft, days, field):
    with pytest.raises(ValidationError) as refusal:
        sign(officer, draft, **days)
    assert (list(refusal.value.message_dict), Amendment.objects.count()) == ([field], 0)


def test_a_request_moves_only_forward(officer, contract, draft):
    with pytest.raises(ValidationError, match="Send the request"):
        services.sign_amendment(request=draft, signed_on=SIGNED_ON, by=officer)
    with pytest.raises(ValidationError, match="only be withdrawn"):
        services.reject_request(request=draft, reason="No", by=officer)
    with pytest.raises(ValidationError, match="still open"):
        make_request(officer, contract)
    services.send_request(request=draft, by=officer)
    with pytest.raises(ValidationError, match="keeps its date"):
        services.change_request(request=draft, requested_on=SIGNED_ON, by=officer)
    with pytest.raises(ValidationError, match="Say why"):
        services.reject_request(request=draft, reason=" ", by=officer)
    rejected = services.reject_request(request=draft, reason="Too dear", by=officer)
    with pytest.raises(ValidationError, match="closed"):
        sign(officer, rejected)
    assert make_request(officer, contract).number == 2


def test_viewers_and_outsiders_change_nothing(viewer, outsider, contract, draft):
    for stranger in (viewer, outsider):
        for attempt in (
            lambda by: make_request(by, contract, initiator="seller"),
            lambda by: services.send_request(request=draft, by=by),
            lambda by: services.withdraw_request(request=draft, by=by),
            lambda by: services.sign_amendment(request=draft, signed_on=SIGNED_ON, by=by),
            lambda by: services.set_clause(contract=contract, wait_months=1, by=by),
            lambda by: services.remove_clause(contract=contract, by=by),
        ):
            with pytest.raises(PermissionDenied):
                attempt(stranger)
