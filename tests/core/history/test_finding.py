"""The log's page, export and API."""

import csv
import io
from datetime import UTC, datetime
from decimal import Decimal

import openpyxl
import pytest
from django.contrib.admin.models import CHANGE, LogEntry
from django.db import connection
from django.test.utils import CaptureQueriesContext

from contracts import services
from contracts.models import Party
from core import events, people
from core.models import Event, Role
from tests.support.api import api_client
from tests.support.contracts import make_contract, make_party
from tests.support.documents import body
from tests.support.forms import signed_in, text_of

LOG = "/api/v1/history/"


@pytest.fixture
def contract(officer, approver, time_machine):
    contract = make_contract(officer, number="PS-1", title="Šluotos", value="1480")
    time_machine.move_to(datetime(2024, 3, 5, 12, tzinfo=UTC))
    services.change_contract(contract=contract, by=approver, title="=1+1", value=Decimal(7))
    return contract


def found(user, language="en", **filters):
    reply = api_client(user).get(LOG, filters, headers={"Accept-Language": language})
    return [entry["text"] for entry in reply.json()["results"] if "token" not in entry["code"]]


def test_it_is_found_by_words_person_dates_and_record(viewer, contract, approver):
    change = [str(events.timeline(contract)[0])]
    for filters in [
        {"q": "ŠLUOTOS"},
        {"q": "1,480.00"},
        {"q": "1480,00"},
        {"q": "changed ps-1"},
        {"q": "subject"},
        {"q": "approver PS-1"},
        {"by": approver.pk},
        {"since": "2024-03-05", "until": "2024-03-05"},
    ]:
        assert found(viewer, **filters) == change, filters
    assert len(found(viewer, "lt", q="pakeista")) == 1
    assert found(viewer, q="šluotos", until="2024-03-04") == []
    assert found(viewer, q="%") == []
    on_it = [str(entry) for entry in events.timeline(contract)]
    assert found(viewer, record_type="contracts.contract", record_id=contract.pk) == on_it
    assert found(viewer, q="PS-1") == on_it


def test_a_deleted_row_is_found_by_its_own_kind_and_id(contract, officer):
    item = contract.items.get()
    wanted = {"record_type": "contracts.rateitem", "record_id": item.pk}
    services.delete_item(item=item, by=officer)
    assert found(officer, **wanted) == ["Deleted Item A."]


@pytest.mark.parametrize(
    ("filters", "field"),
    [({"record_id": 1}, "record_type"), ({"since": "soon"}, "since"), ({"by": 0}, "by")],
)
def test_a_bad_filter_is_named(viewer, filters, field):
    reply = api_client(viewer).get(LOG, filters)
    assert (reply.status_code, reply.json()["error"]["fields"][0]["field"]) == (400, field)


def test_the_page_shows_values_in_a_flat_number_of_queries(contract, viewer, officer):
    client, counts = signed_in(viewer), []
    for _round in range(3):
        with CaptureQueriesContext(connection) as queries:
            page = text_of(client.get("/history/"))
        counts.append(len(queries))
        services.delete_party(party=make_party(officer), by=officer)
    assert ("Subject: Šluotos → =1+1" in page, "Contract PS-1" in page) == (True, True)
    assert counts[1] == counts[2]


def test_exports_keep_users_text_as_text(contract, viewer):
    page = signed_in(viewer).get("/history/", {"q": "šluotos", "export": "csv"})
    lines = list(csv.DictReader(io.StringIO(body(page).decode("utf-8-sig"))))
    assert [(line["Who"], line["Old value"], line["New value"]) for line in lines] == [
        ("approver", "Šluotos", "'=1+1"),
        ("approver", "1,480.00", "7.00"),
    ]
    book = body(api_client(viewer).get(f"{LOG}xlsx/", {"q": "šluotos"}))
    sheet = openpyxl.load_workbook(io.BytesIO(book)).active
    assert (sheet.max_row, sheet["I2"].value, sheet["I2"].data_type) == (3, "=1+1", "s")


def test_accounts_and_settings_are_for_administrators_and_the_account(
    administrator, officer, viewer, outsider
):
    officer.role = Role.APPROVER
    people.save_colleague(user=officer, changed=["role"], by=administrator)
    entry = Event.objects.get(code="core.changed", marks__contains="[core.user.role]")

    def sees(user):
        api, client = api_client(user), signed_in(user)
        return {
            api.get(f"{LOG}{entry.pk}/").status_code == 200,
            str(entry).encode() in body(api.get(f"{LOG}csv/")),
            str(entry) in text_of(client.get("/history/")),
            str(entry) in text_of(client.get("/admin/core/event/")),
        }

    seen = [sees(user) for user in (administrator, officer, viewer, outsider)]
    assert seen == [{True}, {True}, {False}, {False}]


def test_a_reused_id_shows_nothing_of_another_organisation(officer, outsider):
    gone = make_party(outsider, "Their secret supplier")
    pk = gone.pk
    LogEntry.objects.log_actions(outsider.pk, [gone], CHANGE, "A secret reason")
    services.delete_party(party=gone, by=outsider)
    ours = Party.objects.create(pk=pk, organisation=officer.organisation, name="Our supplier")
    assert list(events.timeline(ours)) == []
    assert "secret" not in text_of(signed_in(officer).get(ours.get_absolute_url()))
    admins = signed_in(officer).get(f"/admin/contracts/party/{pk}/history/", follow=True)
    assert (admins.status_code, "secret" in text_of(admins)) == (200, False)
    assert "Our supplier" not in text_of(signed_in(outsider).get("/history/"))
    assert found(outsider, q="Our supplier") == []
