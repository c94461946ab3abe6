"""12,000 at 6% over 360 is 2.00 a day. The credit is linear: 1,000 on the 15th of each month."""

import csv
import io
from decimal import Decimal as D

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from contracts.models import Party
from lending.ledger.check import ledger_faults
from lending.models import Facility, FacilityEvent
from tests.support.documents import body, pdf_text
from tests.support.lending import IBAN, TERMS, book, enter, make_facility, record
from tests.support.lending_api import Api

CREDIT = {"product": "business-credit", **TERMS["business-credit"]}
PAYMENT = {"type": "payment", "on": "2024-02-20", "amount": "100"}


@pytest.fixture(autouse=True)
def _today(db, time_machine):
    time_machine.move_to("2024-02-25 10:00 +0000")
    yield
    assert list(ledger_faults(Facility.objects.all())) == []


@pytest.fixture
def api(officer):
    return Api(officer)


@pytest.fixture
def second(approver):
    return Api(approver)


@pytest.fixture
def loan(officer):
    facility = make_facility(officer, prepayment_fee_percent="1")
    record(facility, "drawdown", "2024-01-15", "12000")
    book(facility, "payment", "2024-02-15", "1062")
    return facility


def wrong(reply):
    return [one["field"] for one in reply["error"]["fields"]]


def test_a_credit_goes_from_agreement_to_payoff(api, second, organisation):
    def booked(path, **fields):
        entry = api.call("post", path, 201, **fields)
        assert entry["status"] == "pending"
        assert second.call("post", f"events/{entry['id']}/approve/", 200)["status"] == "booked"

    customer = Party.objects.create(organisation=organisation, name="Made-up customer").pk
    signed = {"customer": customer, "number": "K-1", "signed_on": "2024-01-02"}
    agreement = api.call("post", "agreements/", 201, **signed)["id"]
    pk = api.call("post", "facilities/", 201, agreement=agreement, terms=CREDIT)["id"]
    booked("events/", facility=pk, event={"type": "drawdown", "on": "2024-01-15", "amount": 12000})
    assert api.call("post", f"facilities/{pk}/catch-up/", 200)["unpaid"] == "1062.00"
    booked("events/", facility=pk, event=PAYMENT | {"on": "2024-02-15", "amount": "1062"})
    # 11,000 and nine days' interest on it.
    quote = api.call("get", f"facilities/{pk}/payoff/?on=2024-02-24", 200)
    assert quote["totals"] == {"EUR": "11016.50"}
    booked(f"facilities/{pk}/payoff/", on="2024-02-24", notice_waived=True)
    facility = api.call("get", f"facilities/{pk}/", 200)
    assert (facility["status"], facility["outstanding"]) == ("finished", "0.00")
    assert api.call("get", f"facilities/{pk}/timeline/", 200)["count"] == 7


def test_terms_are_previewed_and_mended_until_an_event_rests_on_them(api, officer):
    first = api.call("post", "facilities/preview/", 200, **CREDIT)["rows"][0]
    assert (first["on"], first["principal"], first["interest"]) == (
        "2024-02-15",
        "1000.00",
        "62.00",
    )
    assert not Facility.objects.exists()
    facility = make_facility(officer)
    path = f"facilities/{facility.pk}/terms/"
    mended = api.call("post", path, 200, **CREDIT | {"amount": "9000"})
    assert mended["limit"] == "9000.00"
    api.call("post", path, 200, **mended["terms"])
    enter(facility, "drawdown", "2024-01-15", "100")
    assert "amendment" in api.call("post", path, 400, **CREDIT)["error"]["message"]


@pytest.mark.parametrize(
    "change",
    [
        {"maturity_on": "9999-01-15"},
        {"amount": "-1"},
        {"interest": {"fixed_percent": "1e999"}},
        {"interest": {"series": "no-such", "margin_percent": "1", "period_months": 3}},
        {"months_between_payments": 10**30},
        {"amuont": "1"},
    ],
)
def test_bad_terms_are_refused_with_their_field(api, loan, change):
    terms = CREDIT | change
    assert wrong(api.call("post", "facilities/preview/", 400, **terms))
    assert wrong(api.call("post", "facilities/", 400, agreement=loan.agreement_id, terms=terms))
    assert Facility.objects.count() == 1


def test_details_change_one_at_a_time(api, loan):
    changed = api.call("patch", f"facilities/{loan.pk}/", 200, account=IBAN)
    assert (changed["account"], changed["payment_reference"]) == (IBAN, loan.payment_reference)
    assert wrong(api.call("patch", f"facilities/{loan.pk}/", 400, account="LT00")) == ["account"]
    agreement = api.call("patch", f"agreements/{loan.agreement_id}/", 200, note="Filed")
    assert (agreement["note"], agreement["number"]) == ("Filed", loan.agreement.number)


def test_the_outlook_and_a_days_working_are_explained(api, loan):
    outlook = api.call("get", f"facilities/{loan.pk}/outlook/", 200)
    assert outlook["position"]["outstanding"] == "11000.00"
    assert outlook["future"]["rows"][0]["interest"] == "53.17"  # 29 days on 11,000
    dues = api.call("get", f"facilities/{loan.pk}/working/?on=2024-02-15", 200)["dues"]
    assert {due["kind"]: due["amount"] for due in dues} == {
        "principal": "1000.00",
        "interest": "62.00",
    }
    assert all(due["steps"] for due in dues)


@pytest.mark.parametrize("on", ["0001-01-01", "1990-01-01", "2199-12-31", "9999-12-31", "soon"])
def test_a_far_day_gives_a_result_or_a_refusal(api, loan, on):
    for name in ("outlook", "working", "payoff"):
        reply = api.client.get(f"/api/v1/lending/facilities/{loan.pk}/{name}/", {"on": on})
        assert reply.status_code in (200, 400)


def test_a_prepayment_is_previewed_and_entered_with_its_money(api, loan):
    event = {"type": "prepayment", "on": "2024-02-24", "amount": "2000", "notice_waived": True}
    fields = {"facility": loan.pk, "event": event, "is_paid": True}
    effect = api.call("post", "events/preview/", 200, **fields)
    assert effect["after"]["position"]["outstanding"] == "9000.00"
    assert loan.events.count() == 2
    entry = api.call("post", "events/", 201, **fields)
    assert entry["together"][0]["amount"] == "2036.50"  # with its 1% and nine days' interest
    assert api.call("get", f"events/{entry['id']}/effect/", 200)["after"] == effect["after"]


def test_a_back_dated_event_previews_its_corrections(api, loan):
    event = {"type": "amendment", "on": "2024-02-05", "fee": "0", "interest": {"fixed_percent": 9}}
    effect = api.call("post", "events/preview/", 200, facility=loan.pk, event=event)
    # Ten days at 3.00 in place of 2.00.
    assert [(one["kind"], one["amount"]) for one in effect["corrections"]] == [
        ("interest", "10.00")
    ]


def test_what_the_rules_forbid_is_refused_with_its_clause(api, loan):
    event = {"type": "drawdown", "on": "2024-02-20", "amount": "1"}
    reply = api.call("post", "events/", 400, facility=loan.pk, event=event)
    assert "clause 2.2" in reply["error"]["message"]


def test_nobody_approves_their_own_entry(api, second, loan):
    pk = second.call("post", "events/", 201, facility=loan.pk, event=PAYMENT)["id"]
    api.call("post", f"events/{pk}/approve/", 403)
    second.call("post", f"events/{pk}/approve/", 400)
    assert second.call("post", f"events/{pk}/reject/", 200, reason="Twice")["status"] == "rejected"


def test_a_reversal_awaits_approval(api, second, loan):
    pk = loan.events.get(type="payment").pk
    assert api.call("get", f"events/{pk}/effect/", 200)["after"]["position"]["unpaid"]
    reversal = api.call("post", f"events/{pk}/reverse/", 201, reason="Another customer's")
    assert (reversal["reverses"], reversal["event"]) == (pk, None)
    assert api.call("get", f"facilities/{loan.pk}/", 200)["unpaid"] == "0.00"
    second.call("post", f"events/{reversal['id']}/approve/", 200)
    assert api.call("get", f"facilities/{loan.pk}/", 200)["unpaid"] == "1062.00"


def test_a_call_sent_again_with_its_key_moves_no_more_money(api, second, loan):
    fields = {"key": "a", "facility": loan.pk, "event": PAYMENT}
    entry = api.call("post", "events/", 201, **fields)
    assert api.call("post", "events/", 201, **fields) == entry
    api.call("post", "events/", 409, **fields | {"event": PAYMENT | {"amount": "5"}})
    approve = f"events/{entry['id']}/approve/"
    assert second.call("post", approve, 200, key="b") == second.call("post", approve, 200, key="b")
    second.call("post", approve, 400)
    position = api.call("get", f"facilities/{loan.pk}/outlook/", 200)["position"]
    assert position["advance"] == {"EUR": "100.00"}


def test_whatever_moves_money_needs_a_key(second, loan):
    event = loan.events.first().pk
    for path in (
        *("facilities/", f"facilities/{loan.pk}/terms/", f"facilities/{loan.pk}/payoff/"),
        *("events/", f"events/{event}/approve/", f"events/{event}/reverse/"),
    ):
        assert wrong(second.client.post(f"/api/v1/lending/{path}").json()) == ["Idempotency-Key"]


def test_an_amendment_takes_the_price_lists_fee(api, loan):
    event = {"type": "amendment", "on": "2024-02-20", "maturity_on": "2025-06-15"}
    assert wrong(api.call("post", "events/", 400, facility=loan.pk, event=event)) == ["fee"]
    api.call("post", "prices/amendment-fee/", 200, on="2024-01-01", fee="75")
    assert D(api.call("post", "events/", 201, facility=loan.pk, event=event)["event"]["fee"]) == 75


def test_a_guarantee_reserves_at_the_banks_own_rate(api, officer):
    limit = make_facility(officer, "credit-limit")
    api.call("post", "prices/exchange-rate/", 200, on="2024-02-20", currency="USD", rate="0.9")
    record(limit, "guarantee", "2024-02-20", "1000", currency="USD", ends_on="2024-06-30")
    position = api.call("get", f"facilities/{limit.pk}/outlook/", 200)["position"]
    assert position["obligations"][0]["reserved"] == "990.00"  # 110% of 900


def test_posted_rows_are_listed_and_exported(api, loan):
    (due,) = api.call("get", f"dues/?facility={loan.pk}&kind=interest", 200)["results"]
    assert (due["on"], due["amount"]) == ("2024-02-15", "62.00")
    assert D(api.call("get", "fixings/", 200)["results"][0]["rate_percent"]) == 6
    api.call("delete", f"dues/{due['id']}/", 405)
    entries = api.call("get", "journal/", 200)["results"]
    text = body(api.client.get("/api/v1/lending/journal/export/")).decode("utf-8-sig")
    assert len(list(csv.DictReader(io.StringIO(text)))) == 2 * len(entries) > 0


def test_a_long_list_is_followed_by_its_next_link(api, loan):
    page = api.call("get", "events/?page_size=1", 200)
    last = api.client.get(page["next"]).json()
    assert [one["results"][0]["type"] for one in (page, last)] == ["payment", "drawdown"]
    assert last["next"] is None
    api.call("get", "events/?cursor=cD14", 404)


def test_lists_take_no_more_queries_for_more_rows(api, officer, loan):
    def queries():
        with CaptureQueriesContext(connection) as made:
            for name in ("agreements", "facilities", "events", "dues", "fixings", "journal"):
                api.call("get", f"{name}/", 200)
        return len(made)

    queries()
    before = queries()
    record(make_facility(officer, administration_fee="5"), "payment", "2024-01-15", "5")
    assert queries() == before


def test_a_document_is_downloaded(api, loan):
    path = f"facilities/{loan.pk}/document/?document=payoff-quote"
    reply = api.client.get(f"/api/v1/lending/{path}&on=2024-03-04")
    assert "11,143.00 EUR" in pdf_text(body(reply))
    assert wrong(api.call("get", f"{path}&since=2024-01-01", 400)) == ["since"]


def test_a_viewer_reads_and_changes_nothing(viewer, loan):
    api = Api(viewer)
    assert api.call("get", "facilities/", 200)["count"] == 1
    api.call("post", "events/", 403, facility=loan.pk, event=PAYMENT)
    api.call("post", "prices/amendment-fee/", 403, on="2024-01-01", fee="75")


def test_another_organisations_rows_cannot_be_named(outsider, loan):
    api = Api(outsider)
    signed = {"customer": loan.customer_id, "number": "K-9", "signed_on": "2024-01-02"}
    assert wrong(api.call("post", "agreements/", 400, **signed)) == ["customer"]
    opening = {"agreement": loan.agreement_id, "terms": CREDIT}
    assert wrong(api.call("post", "facilities/", 400, **opening)) == ["agreement"]
    for path in ("events/", "events/preview/"):
        assert wrong(api.call("post", path, 400, facility=loan.pk, event=PAYMENT)) == ["facility"]
    assert b"EUR" not in body(api.client.get("/api/v1/lending/journal/export/"))
    assert FacilityEvent.objects.count() == 2
