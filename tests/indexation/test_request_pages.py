from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from contracts.models import Amendment
from contracts.services import reverse_amendment
from indexation import services
from indexation.forms import requests as forms
from indexation.models import Recalculation
from tests.support.contracts import amend, make_contract, make_order
from tests.support.indexation import make_indexed_contract, make_request, sign


def test_our_request_is_drafted_sent_and_signed_once(visitor, contract):
    text = visitor.submit(
        "new_request", contract, requested_on="2022-07-25", ordered_value="80 000"
    )
    assert "100.00 EUR 120.54 EUR +20.54 EUR" in text
    assert "from 200,000.00 EUR to 224,650.51 EUR" in text
    assert "lt-hicp, June 2022: 138.31 (2015 = 100); source:" in text
    assert "published on 12 Jul 2022 (estimated)" in text
    request = Recalculation.objects.get()
    assert "Sign the amendment" in visitor.post("send", request)
    text = visitor.submit("sign", request, signed_on="2022-08-01")
    assert "Signed on 1 Aug 2022. Its rates apply from 2 Aug 2022." in text
    assert "Nothing was applied twice" in visitor.post("sign", request, signed_on="2022-08-01")
    assert Amendment.objects.count() == 1
    assert "Recalculated" in visitor.open(contract.get_absolute_url())


def test_a_received_claim_shows_where_it_differs_and_can_be_corrected(visitor, contract):
    rate = f"rate_{contract.items.get(code='A').pk}"
    typed = {"requested_on": "2022-07-25", "claimed_percent": "23,57", rate: "123,57"}
    typed["ordered_value"] = "0"
    text = visitor.submit("new_request", contract, "?received", **typed)
    assert "Their claim differs" in text
    assert "123.57 EUR 3.03 too high" in text
    request = Recalculation.objects.get()
    assert (request.initiator, request.status) == ("seller", "sent")
    assert "3.03 too high" in visitor.submit("edit_request", request, note="Letter 7")
    text = visitor.submit("edit_request", request, claimed_percent="", **{rate: "120.54"})
    assert "Every claimed rate is right" in text
    assert "Their claim differs" not in text


def test_the_claimed_rates_of_a_long_table_are_pasted(visitor, officer, contract, monkeypatch):
    monkeypatch.setattr(forms, "MOST_ITEM_FIELDS", 1)
    make_order(officer, contract, "2022-01-10")
    visitor.submit(
        "new_request", contract, "?received", requested_on="2022-07-25", claimed_rates="1"
    )
    assert list(visitor.errors) == ["claimed_rates"]
    assert "14.80 EUR 0.09 too low" in visitor.submit(
        "new_request",
        contract,
        "?received",
        requested_on="2022-07-25",
        claimed_rates="120,54\n14,8",
    )


def test_a_request_that_does_not_qualify_is_rejected_with_a_reason(visitor, officer, contract):
    request = make_request(officer, contract, "2022-06-13", initiator="seller")
    text = visitor.get("request", request)
    assert "cannot be agreed as it is" in text
    assert "Sign the amendment" not in text
    assert "conditions are not met" in visitor.submit("sign", request)
    visitor.post("reject", request, reason=" ")
    assert list(visitor.errors) == ["reason"]
    assert "It changed no rate. <b>Early</b>" in visitor.post(
        "reject", request, reason="<b>Early</b>"
    )


def test_a_draft_is_withdrawn(visitor, draft):
    assert "The rates stay as they are" in visitor.get("withdraw", draft)
    assert "Withdrawn on" in visitor.post("withdraw", draft)
    assert "This request is closed" in visitor.get("edit_request", draft)


def test_a_second_person_approves_only_what_they_saw(
    visitor, organisation, officer, approver, contract, draft
):
    organisation.requires_approval = True
    organisation.save()
    assert "an approver other than officer" in visitor.post("send", draft)
    assert visitor.client.post(reverse("indexation:approve", args=[draft.pk])).status_code == 403
    changed = services.change_request(request=draft, ordered_value=Decimal(5), by=officer)
    assert "just changed" in visitor.as_(approver).post("approve", draft, version=draft.version)
    assert "Sign the amendment" in visitor.post("approve", draft, version=changed.version)
    assert "just changed" in visitor.submit("sign", draft, version=draft.version)
    assert not Amendment.objects.exists()


def test_an_overtaken_request_offers_only_to_be_worked_out_again(visitor, officer, contract, draft):
    amend(officer, contract, "2022-07-20", {"A": "200"})
    text = visitor.get("request", draft)
    assert "rates or value have changed" in text
    assert "Mark as sent" not in text
    assert "200.00 EUR 241.08 EUR" in visitor.post("rework", draft)


def test_an_estimated_publication_day_is_confirmed_before_signing(visitor, officer, contract):
    request = make_request(officer, contract, "2022-07-11", initiator="seller")
    assert "Next: confirm the publication day" in visitor.get("request", request)
    text = visitor.submit("confirm_day", request, published_on="2022-07-11")
    assert "20.5421%" in text
    assert "Sign the amendment" in text


@pytest.mark.parametrize(("ticked", "value"), [(True, "224,650.51"), (None, "241,084.19")])
def test_signing_asks_about_orders_placed_meanwhile(
    visitor, officer, contract, draft, ticked, value
):
    services.send_request(request=draft, by=officer)
    assert "Count the orders" not in visitor.get("sign", draft)
    make_order(officer, contract, "2022-07-28", quantity="800")
    assert value in visitor.submit("sign", draft, signed_on="2022-08-01", recount_orders=ticked)


def test_a_reversed_request_says_why(visitor, officer, approver, draft):
    request = sign(officer, draft)
    assert "Reverse the amendment" not in visitor.get("request", request)
    assert "Reverse the amendment" in visitor.as_(approver).get("request", request)
    reverse_amendment(amendment=request.amendment, reason="Wrong contract", by=approver)
    assert "do not apply: Wrong contract" in visitor.get("request", request)


def test_a_contract_without_a_clause_or_rates_says_what_to_add(visitor, officer, contract):
    assert "Add one first" in visitor.get("new_request", make_contract(officer))
    assert "Add its rates first" in visitor.submit(
        "new_request", make_indexed_contract(officer, {})
    )


def test_the_list_of_requests_is_filtered(visitor, officer, contract, draft):
    make_request(officer, contract, initiator="seller")
    services.withdraw_request(request=draft, by=officer)
    for query in ("?status=open", "?side=them"):
        text = visitor.get("requests", query=query)
        assert ("Request 1" in text, "Request 2" in text) == (False, True)


@pytest.mark.parametrize("url", ["/", "/indexation/", "/indexation/requests/"])
def test_queries_do_not_grow_with_the_rows(in_july_2022, visitor, officer, draft, url):
    def queries():
        with CaptureQueriesContext(connection) as made:
            visitor.open(url)
        return len(made)

    few = queries()
    for _ in range(3):
        make_request(officer, make_indexed_contract(officer))
    assert queries() == few
