"""The worked example: 114.74 to 138.31 is 20.5421%, which makes 100.00 into 120.54."""

import hashlib
import re
from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from contracts.services import add_item, change_contract, change_party, reverse_amendment
from indexation import services
from indexation.documents.inputs import fingerprint
from tests.support.api import api_client
from tests.support.contracts import make_order, make_party
from tests.support.documents import body, pdf_text
from tests.support.figures import put
from tests.support.indexation import make_indexed_contract, make_request, sign, worked_example


def refusal(response):
    assert response.status_code == 400
    return response.json()["error"]["message"]


def test_a_ratio_amendment_states_all_that_point_2_asks_for(officer, read):
    put("lt-hicp", {"2021-06": "114.74"}, base=2015, published_on=date(2021, 7, 12))
    put("lt-hicp", {"2022-06": "138.31"}, base=2015, published_on=date(2022, 7, 12))
    seller = make_party(officer, "UAB „Ąžuolų šakelė“", company_code="300", signatory="Director")
    rates = {"A": "100.00", "B": "12.35"}
    contract = make_indexed_contract(officer, rates, value="200000.00", seller=seller, number="S-7")
    make_order(officer, contract, "2022-01-10", quantity="500")
    text = read(sign(officer, make_request(officer, contract), "2022-08-01"), "amendment")
    for stated in (
        "Amendment No. 1 to contract No. S-7",
        "UAB „Ąžuolų šakelė“ Company code 300",
        "Signed on 1 Aug 2022",
        "Start index June 2021 12 Jul 2021 114.74",
        "End index June 2022 12 Jul 2022 138.31",
        "2015 = 100",
        "Change, k 20.5421%",
        "k = 138.31 / 114.74 × 100 − 100",
        "tested and applied unrounded",
        "Item A h 100.00 120.54",
        "Item B h 12.35 14.89",
        "New contract value 230,813.14 EUR",  # 50,000 + 150,000 × 138.31 / 114.74
        "orders placed on or after 2 Aug 2022",
        "Director",
    ):
        assert stated in text


@pytest.mark.parametrize("language", ["lt", "pl"])
def test_figures_are_written_the_way_of_the_chosen_language(draft, read, language):
    for paper in ("notice", "amendment", "calculation"):
        text = read(draft, paper, language)
        for figure in ("114,74", "138,31", "20,5421", "120,54", "14,89", "241 084,19"):
            assert figure in text


def test_an_unsigned_amendment_leaves_the_day_open_and_owns_up_to_estimates(draft, read):
    text = read(draft, "amendment")
    assert "Signed on ____" in text
    assert "from the day after both parties sign" in text
    assert "12 Jul 2022 (estimated) 138.31" in text


def test_a_notice_goes_from_the_requesting_party_and_shows_its_working(contract, draft, read):
    text = read(draft, "notice")
    assert f"Sender {contract.buyer} Recipient {contract.seller}" in text
    assert "Date of the request 25 Jul 2022" in text
    assert "k = 138.31 / 114.74 × 100 − 100 = 20.5421%. (clause 4)" in text
    assert "Our reading: k is shown to four decimals" in text


def test_a_seller_sends_its_notice_to_the_buyer(officer, read):
    worked_example()
    contract = make_indexed_contract(officer, our_side="seller")
    text = read(make_request(officer, contract), "notice")
    assert f"Sender {contract.seller} Recipient {contract.buyer}" in text


def test_a_second_excess_amendment_shows_s_beside_the_rate_in_force(officer, read):
    worked_example()
    put("lt-cpi-annual", {"2023-03": "16.6"})
    clause = {"preset": "inflation-excess"}
    contract = make_indexed_contract(officer, {"A": "2.00"}, clause, value="1000.00")
    sign(officer, make_request(officer, contract, "2022-09-26"))
    text = read(sign(officer, make_request(officer, contract, "2023-05-26")), "amendment")
    assert "Amendment No. 2" in text
    assert "Annual inflation I, % March 2023" in text
    assert "I − X = 16.6 − 10" in text
    assert "Excess I − X 6.6%" in text
    assert "Item A h 2.23 2.00 2.13" in text
    assert "deliveries made on or after 26 May 2023" in text
    assert "contract value" not in text


def test_a_share_and_a_cap_are_stated_with_the_change_they_leave(officer, contract, read):
    terms = {"share_percent": Decimal(80), "cap_percent": Decimal(15), "change_decimals": 1}
    services.set_clause(contract=contract, by=officer, **terms)
    text = read(make_request(officer, contract), "amendment")
    assert "k 20.5% Share of the change passed on 80% Cap on one recalculation 15%" in text
    assert "Change applied 15.0000%" in text
    assert "100.00 115.00" in text


def test_users_text_is_never_markup(officer, contract, read):
    name = '#panic("x") <b>*A*</b> {x} %(y)s'
    change_party(party=contract.seller, name=name, by=officer)
    add_item(contract=contract, name=name, amount=Decimal(1), by=officer)
    assert read(make_request(officer, contract), "amendment").count(name) >= 2


def test_a_signed_amendment_outlives_later_changes_and_says_when_it_is_reversed(
    officer, approver, draft, read
):
    signed = sign(officer, draft)
    before = read(signed, "amendment")
    put("lt-hicp", {"2022-06": "139.00"}, base=2015)
    change_party(party=draft.contract.seller, name="Renamed", address="Moved", by=officer)
    change_contract(contract=draft.contract, number="Renumbered", by=officer)
    assert read(signed, "amendment") == before
    reverse_amendment(amendment=signed.amendment, reason="Private reason", by=approver)
    after = read(signed, "amendment")
    assert "Its rates do not apply" in after
    assert "Private reason" not in after


def test_a_claim_gets_a_calculation_that_shows_where_it_differs(officer, contract, get, read):
    claims = {contract.items.get(code="A").pk: Decimal("123.57")}
    theirs = make_request(officer, contract, initiator="seller", claimed_rates=claims)
    assert "Item A 123.57 3.03" in read(theirs, "calculation")
    assert "the notice is theirs" in refusal(get(theirs, "notice"))


def test_a_request_that_fails_has_a_calculation_and_nothing_to_sign(officer, contract, get, read):
    early = make_request(officer, contract, "2021-12-28")
    text = read(early, "calculation")
    assert "the wait runs to 14 Jun 2022" in text
    assert "New rate" not in text
    for paper in ("notice", "amendment"):
        assert "conditions are not met" in refusal(get(early, paper))
    assert "figure is missing" in refusal(get(early, "workbook"))


def test_no_amendment_is_drawn_up_on_a_publication_day_in_doubt(officer, contract, get):
    request = make_request(officer, contract, "2022-07-13")
    assert "First confirm the day" in refusal(get(request, "amendment"))
    services.confirm_release_day(request=request, published_on=date(2022, 7, 11), by=officer)
    assert "11 Jul 2022 138.31" in pdf_text(body(get(request, "amendment")))


def test_an_overtaken_or_withdrawn_request_has_no_amendment(officer, contract, draft, get):
    sign(officer, make_request(officer, contract, initiator="seller"))
    for paper in ("notice", "amendment"):
        assert "Another recalculation has been signed" in refusal(get(draft, paper))
    services.withdraw_request(request=draft, by=officer)
    assert "withdrawn" in refusal(get(draft, "amendment"))


def test_the_fingerprint_is_the_hash_of_the_inputs_file(draft, get, read):
    digest = hashlib.sha256(body(get(draft, "inputs", language="lt"))).hexdigest()
    printed = "-".join(re.findall("....", digest[:24]))
    assert fingerprint(draft) == printed
    assert printed in read(draft, "notice")


def test_the_fingerprint_follows_the_inputs_and_nothing_else(officer, draft):
    def changed(**fields):
        return fingerprint(services.change_request(request=draft, by=officer, **fields))

    first = fingerprint(draft)
    assert changed(note="A note", ordered_value=Decimal(0)) == first
    assert changed(ordered_value=Decimal("0.01")) != first
    assert changed(ordered_value=None, requested_on=date(2022, 7, 26)) != first


@pytest.mark.parametrize("query", [{"format": "xlsx"}, {"language": "xx"}])
def test_an_unknown_format_or_language_is_named(draft, get, query):
    assert refusal(get(draft, "notice", **query)).startswith(next(iter(query)))


def test_only_the_organisation_downloads(client, draft, viewer, outsider):
    page = reverse("indexation:amendment", args=[draft.pk])
    assert client.get(page).status_code == 302
    client.force_login(outsider)
    assert client.get(page).status_code == 404
    call = reverse("api:request-amendment", args=[draft.pk])
    assert api_client(outsider).get(call).status_code == 404
    assert api_client(viewer).get(call, HTTP_ACCEPT="application/pdf").status_code == 200
    client.force_login(viewer)
    assert "Amendment C-1 2022-07-25.pdf" in client.get(page)["Content-Disposition"]
