import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from lending.models import StatementLine
from tests.support.api import api_client
from tests.support.lending import make_facility
from tests.support.statements import THEIRS, line, take_in

API = "/api/v1/lending"


@pytest.fixture
def waiting(officer, loan, client):
    client.force_login(officer)
    take_in(officer, line("2024-02-15", "1100.00", account=THEIRS, details="<b>Loan</b>"))
    return StatementLine.objects.get()


def post(client, waiting, name, **data):
    url = reverse(f"admin:lending_statementline_{name}", args=[waiting.pk])
    return client.post(url, data, follow=True).text


def test_a_line_is_split_on_its_page(client, officer, waiting):
    assert "1 statement line needs" in client.get(waiting.statement.get_absolute_url()).text
    page = client.get(waiting.get_absolute_url()).text
    assert "Book to K-17/1" in page
    assert "&lt;b&gt;Loan" in page
    assert "No facility has this number" in post(client, waiting, "book", facility_1="K-9")
    assert "add up to" in post(client, waiting, "book", facility_1="K-17/1", amount_1="5")
    make_facility(officer, number="K-9")
    split = {"facility_1": "K-17/1", "facility_2": "K-9", "amount_2": "38,00"}
    assert "Booked to K-17/1, K-9 by hand" in post(client, waiting, "book", **split)
    assert "decided already" in post(client, waiting, "book", **split)
    assert sorted(entry.amount for entry in waiting.payments.all()) == [38, 1062]


def test_a_line_is_set_aside_and_reopened(client, waiting):
    assert "Set aside: A deposit" in post(client, waiting, "aside", reason="A deposit")
    assert "Reopened" in post(client, waiting, "reopen")
    assert "does not single out" in post(client, waiting, "match")


def test_the_days_debits_are_shown_and_downloaded(client, viewer, loan, time_machine):
    time_machine.move_to("2024-02-15 09:00Z")
    client.force_login(viewer)
    url = reverse("admin:lending_debits")
    assert "1,062.00" in client.get(url).text
    assert b"RF18539007547034,1062.00,EUR" in client.get(url, {"format": "csv"}).getvalue()
    assert "from today" in client.get(url, {"on": "2024-02-14", "format": "csv"}).text
    (debit,) = api_client(viewer).get(f"{API}/statements/debits/").json()["results"]
    assert (debit["account"], debit["amount"]) == (THEIRS, "1062.00")


def test_a_line_is_decided_through_the_api(officer, loan, waiting):
    api = api_client(officer)
    (found,) = api.get(f"{API}/statement-lines/", {"state": "waiting"}).json()["results"]
    url = f"{API}/statement-lines/{found['id']}"
    assert [one["facility"] for one in api.get(f"{url}/suggestions/").json()] == [loan.pk]
    assert api.post(f"{url}/set-aside/", {"reason": "Later"}).json()["state"] == "set-aside"
    assert api.post(f"{url}/reopen/").json()["state"] == "waiting"
    body = {"shares": [{"facility": loan.pk, "amount": "1100"}]}
    replies = [api.post(f"{url}/book/", body, headers={"Idempotency-Key": k}) for k in "aab"]
    assert [reply.status_code for reply in replies] == [200, 200, 400]
    assert replies[1].json()["payments"] == [loan.events.get(type="payment").pk]


@pytest.mark.parametrize("model", ["bankstatement", "statementline"])
def test_queries_do_not_grow_with_rows(client, officer, waiting, model):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert client.get(reverse(f"admin:lending_{model}_changelist")).status_code == 200
        return len(captured)

    queries()
    few = queries()
    for day in range(20, 24):
        take_in(officer, line(f"2024-02-{day}", "5"))
    assert queries() == few
