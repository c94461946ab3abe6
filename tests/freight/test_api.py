"""Figures are those of the procedure's worked cases: February 2021, EUR, a base of 1,250.00."""

import io
from uuid import uuid4

import openpyxl
import pytest
import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from freight.api.urls import router
from freight.models import FuelRate, Publication, TransportOrder
from series.models import Kind
from series.services import create_series
from tests.support import freight as make
from tests.support.api import api_client
from tests.support.contracts import make_contract
from tests.support.figures import put

pytestmark = pytest.mark.django_db


class Api:
    def __init__(self, user):
        self.client = api_client(user)

    def send(self, method, route, fields=None, key=None):
        headers = {"Idempotency-Key": key or str(uuid4())}
        return getattr(self.client, method)(f"/api/v1/freight/{route}/", fields, headers=headers)

    def __call__(self, method, route, /, **fields):
        reply = self.send(method, route, fields)
        assert reply.status_code < 300, reply.json()
        return reply.json() if reply.content else None

    def rows(self, route, /, **query):
        return self("get", route, **query)["results"]

    def status(self, method, route, /, **fields):
        return self.send(method, route, fields).status_code

    def faults(self, method, route, /, **fields):
        reply = self.send(method, route, fields)
        assert reply.status_code == 400
        return [fault["field"] for fault in reply.json()["error"]["fields"]]

    def file(self, route, accept, /, **query):
        reply = self.client.get(f"/api/v1/freight/{route}/", query, headers={"Accept": accept})
        return b"".join(reply.streaming_content)


def some(row, *names):
    return [row[name] for name in names]


@pytest.fixture(autouse=True)
def _march():
    with time_machine.travel("2021-03-20"):
        yield


@pytest.fixture
def api(officer):
    return Api(officer)


@pytest.fixture
def scheme(officer):
    """A shipper's, with February's factor and March's fuel."""
    scheme = make.make_scheme(officer, side="shipper")
    make.set_fuel(officer, scheme)
    make.enter_factor(officer, scheme, "2021-02", "-12.66")
    make.enter_fuel(officer, scheme, "2021-03", "13.7")
    return scheme


@pytest.fixture
def contract(officer, scheme):
    return make.make_freight_contract(officer, scheme, number="F-1")


@pytest.fixture
def invoice(officer, contract):
    for _order in range(2):
        make.take_order(officer, contract)
    return make.upload_invoice(officer, contract, "T-1,1263.00", "T-2,1241.32")


def test_a_carrier_goes_from_a_scheme_to_a_priced_order(api, officer, approver):
    make.put_tables("2021-02", "4.5416")
    scheme = api("post", "schemes", name="Road", first_month="2021-03")["id"]
    contract = make_contract(officer, rates={}, concluded_on="2021-01-04").pk
    api("post", "tariffs", contract=contract, scheme=scheme)
    api("post", "card-lines", contract=contract, basis="full-load", rate="1250", **make.LANE)
    taken = {"reference": "T-1", "ordered_on": "2021-03-15", "full_load": True, **make.LANE}
    order = api("post", "orders", contract=contract, **taken)
    assert some(order, "state", "base_price", "real_price") == ["waits-for-factor", "1250.00", None]
    assert api("get", f"schemes/{scheme}/outlook")["waiting_count"] == 1

    (ready,) = api.rows("factors", scheme=scheme, state="ready")
    assert ready == order["factor"]
    assert some(ready, "month", "orders_month", "caf_percent") == ["2021-02", "2021-03", "-12.66"]
    route = f"factors/{ready['id']}/publish"
    assert api.status("post", route) == 403
    assert Api(approver).status("post", route, caf_percent="-12.00") == 400
    published = Api(approver)("post", route, caf_percent="-12.66")
    assert len(published["working"]["days"]) == 28
    assert [version["by"] for version in published["versions"]] == [approver.pk]

    order = api("get", f"orders/{order['id']}")
    assert some(order, "currency_adjustment", "real_price") == ["-158.25", "1091.75"]
    assert "1,091.75" in order["steps"][-1]["text"]


def test_an_approver_publishes_all_that_is_ready_and_a_short_month_names_its_gap(officer, approver):
    make.put_tables("2021-02", "4.5416")
    make.put_tables("2021-02", "5.2055", code="nbp-ask-gbp", without=["2021-02-10"])
    scheme, api = make.make_scheme(officer, currencies=["EUR", "GBP"]), Api(approver)
    assert Api(officer).status("post", f"schemes/{scheme.pk}/publish") == 403
    api("post", f"schemes/{scheme.pk}/publish")
    euro, pound = api("get", f"schemes/{scheme.pk}/outlook")["current"]
    assert (euro["state"], pound["state"]) == ("published", "incomplete")
    assert api("get", f"factors/{pound['id']}")["working"]["missing_days"] == ["2021-02-10"]


def test_publishing_all_checks_the_figures_that_the_call_states(officer, approver):
    make.put_tables("2021-02", "4.5416")
    scheme, api = make.make_scheme(officer), Api(approver)
    route, pk = f"schemes/{scheme.pk}/publish", make.factor_of(scheme).pk
    for wrong in ({"id": pk, "caf_percent": "-12.00"}, {"id": pk + 99, "caf_percent": "-12.66"}):
        assert api.status("post", route, factors=[wrong]) == 400
    assert api("get", f"factors/{pk}")["state"] == "ready"
    api("post", route, factors=[{"id": pk, "caf_percent": "-12.66"}])
    assert api("get", f"factors/{pk}")["state"] == "published"


def test_a_scheme_is_changed_made_public_by_an_approver_and_deleted(api, approver, client):
    route = f"schemes/{api('post', 'schemes', name='Road', first_month='2021-03')['id']}"
    assert api("patch", route, never_negative=True)["first_month"] == "2021-03"
    assert api.faults("patch", route, side="shipper") == ["side"]
    assert api.status("post", "schemes", name="Road", first_month="2021-03") == 400
    assert api.status("patch", route, is_public=True) == 403
    assert (
        client.get(Api(approver)("patch", route, is_public=True)["public_path"]).status_code == 200
    )
    assert len(api.rows(f"{route}/timeline")) == 3
    api("delete", route)
    assert api.rows("schemes") == []


def test_new_terms_change_the_factor_and_removing_them_restores_it(api, officer):
    make.put_tables("2021-02", "4.5416")
    scheme = make.make_scheme(officer)
    key = {"scheme": scheme.pk, "currency": "eur", "from_month": "2021-02"}
    first = api("post", "terms", base_rate="4.00", **key)
    assert api("post", "terms", cost_share_percent="50", **key)["id"] == first["id"]
    assert api.rows("factors", month="2021-02")[0]["caf_percent"] == "-6.77"  # -0.5416 × 50 / 4
    assert api.faults("post", "terms", **key | {"currency": "PLN"}) == ["currency"]
    api("delete", f"terms/{first['id']}")
    assert api.rows("factors", month="2021-02")[0]["caf_percent"] == "-12.66"


def test_fuel_follows_diesel_by_bands(api, officer):
    diesel = create_series(code="diesel", name="Diesel", kind=Kind.PRICE, by=officer)
    put(diesel, {"2021-02": "2799.50"})
    route = f"schemes/{make.make_scheme(officer).pk}/fuel-terms"
    bands = [
        {"from_price": "2700.00", "percent": "3.00"},
        {"from_price": "2800.00", "percent": "4.50"},
    ]
    assert api.faults("patch", route, fuel_method="bands") == ["fuel_from_month", "diesel"]
    assert api.faults("patch", route, fuel_bands=[{"percent": "1"}]) == ["fuel_bands[0].from_price"]
    terms = {"fuel_method": "bands", "fuel_from_month": "2021-03", "diesel": diesel.pk}
    assert api("patch", route, fuel_bands=bands[::-1], **terms)["fuel_bands"] == bands
    (rate,) = api.rows("fuel-rates", month="2021-03")
    assert rate["percent"] == "3.00"
    assert any("2,799.5" in step["text"] for step in rate["steps"])
    assert api.status("patch", route, again_from_month="2021-03") == 403


@pytest.mark.parametrize(
    ("route", "fields", "price"),
    [
        ("factors", {"currency": "EUR", "month": "2021-02", "caf_percent": "-10"}, "1296.25"),
        ("fuel-rates", {"month": "2021-03", "percent": "10"}, "1216.75"),
    ],
)
def test_a_correction_takes_an_approver_and_a_reason(
    api, officer, approver, scheme, contract, route, fields, price
):
    order, fields = make.take_order(officer, contract), fields | {"scheme": scheme.pk}
    assert Api(approver).faults("post", route, **fields) == ["reason"]
    assert api.status("post", route, reason="Mistyped", **fields) == 403
    Api(approver)("post", route, reason="Mistyped", **fields)
    assert api("get", f"orders/{order.pk}")["real_price"] == price
    (standing,) = api.rows("fuel-rates")
    assert standing["id"] == FuelRate.objects.latest("pk").pk
    assert Publication.objects.count() + FuelRate.objects.count() == 3


def test_an_order_sent_twice_with_one_key_is_taken_once(api, contract):
    fields = {"contract": contract.pk, "reference": "T-1", "ordered_on": "2021-03-15"}
    fields["agreed_price"] = "1250.00"
    first, second = (api.send("post", "orders", fields, key="one") for _time in range(2))
    assert (second.status_code, second.json()) == (201, first.json())
    assert api.faults("post", "orders", **fields) == ["reference"]
    assert TransportOrder.objects.count() == 1


def test_an_order_is_found_changed_and_deleted(api, officer, contract):
    order = make.take_order(officer, contract, weight_kg=400, **make.LANE)
    assert api.rows("orders", reference="T-1", month="2021-03")[0]["base_price"] == "100.00"
    route = f"orders/{order.pk}"
    assert api("patch", route, weight_kg="1500")["base_price"] == "300.00"
    assert api.faults("patch", route, destination="FR-75") == ["destination"]
    assert api.faults("patch", route, real_price="1") == ["real_price"]
    assert len(api.rows(f"{route}/timeline")) == 2
    (tariff,) = api.rows("tariffs", contract=contract.pk)
    assert api.status("delete", f"tariffs/{tariff['id']}") == 400
    api("delete", route)
    api("delete", f"tariffs/{tariff['id']}")
    assert api.rows("orders") == api.rows("tariffs") == []


def test_a_card_line_is_changed_in_place_and_deleted(api, contract):
    line = api(
        "post", "card-lines", contract=contract.pk, basis="full-load", rate="999", **make.LANE
    )
    assert some(line, "rate", "starts_on") == ["999.00", "2021-01-04"]
    assert len(api.rows("card-lines", contract=contract.pk)) == 4
    api("delete", f"card-lines/{line['id']}")
    assert len(api.rows("card-lines", q="de-10")) == 3


def test_a_viewer_gets_quotes_and_nothing_is_saved(viewer, scheme, contract):
    api, day = Api(viewer), {"ordered_on": "2021-03-15"}
    by_card = api("get", "quote", contract=contract.pk, full_load="true", **make.LANE, **day)
    agreed = api("get", "quote", scheme=scheme.pk, currency="eur", agreed_price="1250", **day)
    assert by_card["real_price"] == agreed["real_price"] == "1263.00"
    assert api.faults("get", "quote", agreed_price="1250", **day) == ["contract"]
    assert not TransportOrder.objects.exists()


def test_a_quote_that_does_not_say_domestic_goes_by_the_places(api, contract):
    lane = {"origin": "PL-61", "destination": "PL-00", "agreed_price": "1250"}
    quote = api("get", "quote", contract=contract.pk, ordered_on="2021-03-15", **lane)
    assert some(quote, "currency_adjustment", "real_price") == ["0.00", "1421.25"]


def test_statements_total_a_month_and_come_as_files(api, officer, contract):
    for day in ("2021-02-15", "2021-03-15", "2021-03-16"):
        make.take_order(officer, contract, day)
    (march,), (february,) = api.rows("statements"), api.rows("statements", month="2021-02")
    assert some(march, "month", "party", "order_count") == ["2021-03", contract.seller_id, 2]
    assert some(march, "currency_adjustment_total", "real_price_total") == ["-316.50", "2526.00"]
    assert some(february, "waiting_count", "real_price_total") == [1, "0.00"]
    route = f"statements/{contract.seller_id}"
    assert api.file(route, "application/pdf").startswith(b"%PDF")
    book = openpyxl.load_workbook(
        io.BytesIO(api.file(route, "*/*", month="2021-02", format="xlsx"))
    )
    assert [row[0] for row in book["Orders"].values][1:] == ["T-1"]
    assert api.faults("get", route, month="March", format="doc") == ["month", "format"]


def test_an_uploaded_invoice_has_its_compounded_line_caught(api, officer, contract):
    make.take_order(officer, contract)
    file = SimpleUploadedFile("invoice.csv", b"invoice,order,billed\nFV/9,T-1,1241.32\n")
    sent = {"kind": "freight-invoice", "target": contract.pk, "file": file}
    upload = api.client.post("/api/v1/imports/upload/", sent, format="multipart").json()
    api.client.post(f"/api/v1/imports/{upload['id']}/confirm/", headers={"Idempotency-Key": "one"})
    (invoice,) = api.rows("invoices", number="FV/9")
    (line,) = api.rows("invoice-lines", invoice=invoice["id"], verdict="differs")
    assert some(line, "expected", "difference", "cause") == ["1263.00", "-21.68", "compounded"]
    assert line["explanation"]


def test_an_invoice_is_claimed_checked_again_and_deleted(api, invoice):
    route = f"invoices/{invoice.pk}"
    assert some(api("get", route), "differing_count", "balance") == [1, "-21.68"]
    assert api.file(f"{route}/claim", "application/pdf").startswith(b"%PDF")
    assert api("post", f"{route}/check", tolerance="21.68")["differing_count"] == 0
    assert api("post", f"{route}/check")["tolerance"] == "21.68"
    api("delete", route)
    assert api.rows("invoice-lines") == []


def test_a_gap_to_our_own_calculation_is_reported_apart(api, officer, scheme, invoice):
    make.put_tables("2021-02", "4.5416")
    terms = {
        "currency": "EUR",
        "from_month": "2021-02",
        "base_rate": "4",
        "cost_share_percent": "50",
    }
    api("post", "terms", scheme=scheme.pk, **terms)
    (gap,) = api("get", f"invoices/{invoice.pk}")["own_differences"]
    assert (gap["factor"]["own_percent"], gap["amount"]) == ("-6.77", "-147.25")  # 5.89% of 2,500


def test_a_viewer_only_reads_and_another_organisation_sees_nothing(viewer, outsider, invoice):
    reader, stranger = Api(viewer), Api(outsider)
    for route, _view, _name in router.registry:
        row = f"{route}/{reader.rows(route)[0]['id']}"
        assert [reader.status(method, row) for method in ("get", "delete")] == [200, 403]
        assert (stranger.rows(route), stranger.status("get", row)) == ([], 404)
    contract, day = invoice.contract, {"ordered_on": "2021-03-15"}
    assert stranger.rows("statements", month="2021-03") == []
    assert stranger.status("get", f"statements/{contract.seller_id}") == 404
    assert stranger.status("get", f"invoices/{invoice.pk}/claim") == 404
    assert stranger.faults("get", "quote", contract=contract.pk, **day) == ["contract"]
    assert stranger.faults("post", "orders", contract=contract.pk, reference="X", **day) == [
        "contract"
    ]


def test_lists_take_no_more_queries_for_more_rows(api, officer, invoice):
    def counts():
        for route in ["statements", *(route for route, _view, _name in router.registry)]:
            with CaptureQueriesContext(connection) as queries:
                api.rows(route)
            yield route, len(queries)

    api.rows("schemes")
    before = dict(counts())
    scheme = make.make_scheme(officer, side="shipper")
    make.set_fuel(officer, scheme)
    make.enter_fuel(officer, scheme, "2021-03", "5")
    contract = make.make_freight_contract(officer, scheme)
    make.take_order(officer, contract)
    make.upload_invoice(officer, contract, "T-1,5")
    assert dict(counts()) == before
