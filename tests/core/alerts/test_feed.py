from datetime import timedelta

from django.utils import timezone
from icalendar import Calendar

from core.alerts import services
from core.alerts.kinds import DATES, CalendarDate
from core.alerts.selectors import subscription_of
from core.models import User


def in_days(days):
    return timezone.localdate() + timedelta(days=days)


def entries(client, user):
    reply = client.get(subscription_of(user).calendar_url, HTTP_HOST="127.0.0.1")
    assert reply["Content-Type"] == "text/calendar; charset=utf-8"
    return [(event.start, event["summary"]) for event in Calendar.from_ical(reply.content).events]


def test_the_feed_has_our_alerts_dates_and_needs_no_login(client, make_alert, officer, outsider):
    make_alert(subject_name="Šilas; UAB,\nEND:VEVENT", due_on=in_days(10))
    make_alert()
    make_alert(outsider, due_on=in_days(5))
    services.dismiss(alert=make_alert(due_on=in_days(3)), reason="Done", by=officer)
    assert entries(client, officer) == [(in_days(10), "Šilas; UAB,\nEND:VEVENT: Has a name")]


def test_an_apps_date_is_not_repeated_by_its_alert(client, make_alert, officer, monkeypatch):
    def dates(user, first, last):
        if first <= in_days(10) <= last:
            yield CalendarDate(key="ends", on=in_days(10), title="It ends", link="/")

    monkeypatch.setitem(DATES._all(), "sample", dates)
    make_alert(due_on=in_days(10), link="/")
    assert entries(client, officer) == [(in_days(10), "It ends")]


def test_the_address_stops_working_when_replaced_or_when_its_user_leaves(client, officer):
    old = subscription_of(officer).calendar_url
    new = services.replace_calendar_key(by=officer).calendar_url
    assert (client.get(old).status_code, client.get(new).status_code) == (404, 200)
    User.objects.update(is_active=False)
    assert client.get(new).status_code == 404
