from datetime import timedelta
from decimal import Decimal

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from core import events
from core.alerts import raising
from tests.support.api import api_client
from tests.support.sample_jobs import KIND


@pytest.fixture(autouse=True)
def _signed_in(client, officer):
    client.force_login(officer)


def in_days(days):
    return timezone.localdate() + timedelta(days=days)


def post(client, action, alert, **data):
    page = client.post(reverse(f"alerts:{action}", args=[alert.pk]), data, follow=True)
    alert.refresh_from_db()
    return page.text


def listed(client, state="open", **query):
    table = client.get(reverse(f"alerts:{state}"), query).context["table"]
    return [row.record for row in table.rows]


def test_the_list_and_the_home_page_show_only_our_alerts_as_text(client, make_alert, outsider):
    ours = make_alert(subject_name="<b>Ours</b>", amount=Decimal("1234.5"), currency="EUR")
    make_alert(outsider, subject_name="Theirs")
    assert listed(client) == [ours]
    for path in ("/", "/alerts/", ours.get_absolute_url(), "/admin/alerts/alert/"):
        text = client.get(path).text
        assert "&lt;b&gt;Ours" in text
        assert "Theirs" not in text
    export = b"".join(client.get("/alerts/?export=csv")).decode()
    assert "<b>Ours</b>,Has a name,The name is officer.,,1234.50,EUR" in export


def test_an_alert_is_assigned_to_a_colleague_and_to_nobody_else(client, alert, viewer, outsider):
    post(client, "assign", alert, assignee=viewer.pk)
    assert "Select a valid choice" in post(client, "assign", alert, assignee=outsider.pk)
    assert listed(client, assignee=viewer.pk) == [alert]
    post(client, "assign", alert, assignee="")
    assert [str(event) for event in events.timeline(alert)] == [
        "Left the alert unassigned.",
        "Assigned the alert to viewer.",
    ]


def test_a_snoozed_alert_is_back_on_the_chosen_day(client, alert):
    post(client, "snooze", alert, until=in_days(3))
    with time_machine.travel(timezone.now() + timedelta(days=1)):
        assert (listed(client), listed(client, "snoozed")) == ([], [alert])
    noon = timezone.localtime().replace(hour=12)
    with time_machine.travel(noon + timedelta(days=3)):
        assert (listed(client), listed(client, "snoozed")) == ([alert], [])


@pytest.mark.parametrize("days", [-1, 0, 367])
def test_a_snooze_ends_after_today_and_within_a_year(client, alert, days):
    assert "within a year" in post(client, "snooze", alert, until=in_days(days))
    assert alert.state == "open"


def test_dismissing_takes_a_reason_and_can_be_undone(client, alert):
    assert "required" in post(client, "dismiss", alert, reason="  ")
    post(client, "dismiss", alert, reason="Agreed by phone")
    assert listed(client, "dismissed") == [alert]
    assert "dismissed already" in post(client, "dismiss", alert, reason="Again")
    assert alert.dismissal_reason == "Agreed by phone"
    post(client, "restore", alert)
    assert listed(client) == [alert]


def test_a_closed_alert_cannot_be_changed(client, alert, officer):
    raising.close(officer, kinds=[KIND])
    assert "alert-danger" in post(client, "snooze", alert, until=in_days(3))
    assert alert.snoozed_until is None
    assert listed(client, "closed") == [alert]


@pytest.mark.parametrize("action", ["assign", "snooze", "dismiss", "restore"])
def test_viewers_and_strangers_change_nothing(client, alert, viewer, outsider, action):
    for user, status in ((viewer, 403), (outsider, 404)):
        client.force_login(user)
        assert client.post(f"/alerts/{alert.pk}/{action}/").status_code == status
        assert api_client(user).post(f"/api/v1/alerts/{alert.pk}/{action}/").status_code == status


def test_queries_do_not_grow_with_the_alerts(client, make_alert, officer, viewer):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert client.get("/alerts/").status_code == 200
            assert api.get("/api/v1/alerts/").status_code == 200
        return len(captured)

    api = api_client(officer)
    make_alert(assignee_id=viewer.pk)
    queries()
    few = queries()
    for _ in range(5):
        make_alert(assignee_id=viewer.pk)
    assert queries() == few


def test_the_api_does_what_the_pages_do(alert, officer, viewer):
    api, url = api_client(officer), f"/api/v1/alerts/{alert.pk}/"
    assert api.get(url).json()["text"] == "The name is officer."
    assert api.post(url + "assign/", {"assignee": viewer.pk}).json()["assignee"] == viewer.pk
    assert api.post(url + "snooze/", {"until": in_days(2)}).json()["state"] == "snoozed"
    assert api.get("/api/v1/alerts/?state=open").json()["count"] == 0
    assert api.post(url + "dismiss/", {}).json()["error"]["fields"][0]["field"] == "reason"
    assert api.post(url + "dismiss/", {"reason": "Done"}).json()["state"] == "dismissed"
    assert api.post(url + "restore/").json()["state"] == "open"


def test_a_viewer_chooses_their_own_digest(client, viewer):
    client.force_login(viewer)
    client.post("/alerts/subscription/", {"digest": "weekly", "only_mine": "on"})
    api = api_client(viewer)
    before = api.get("/api/v1/subscription/").json()
    assert (before["digest"], before["only_mine"]) == ("weekly", True)
    after = api.put("/api/v1/subscription/", {"digest": "off", "only_mine": False}).json()
    assert after == before | {"digest": "off", "only_mine": False}
    assert api.post("/api/v1/subscription/new-address/").json() != after
