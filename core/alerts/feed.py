"""A user's dates as an iCalendar feed."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import islice
from urllib.parse import urlsplit

from django.conf import settings
from django.utils import timezone
from icalendar import Calendar, Event

from core.alerts.kinds import DATES, CalendarDate
from core.alerts.models import Subscription
from core.alerts.selectors import addressed_to
from core.dates import DAY

BACK = timedelta(days=31)
AHEAD = timedelta(days=400)
# From each source. Calendar programs choke on much more.
MOST_AHEAD, MOST_BACK = 300, 50


def _alert_dates(subscription: Subscription, first: date, last: date) -> Iterator[CalendarDate]:
    alerts = addressed_to(subscription.user, only_mine=subscription.only_mine).filter(
        closed_at=None, dismissed_at=None, due_on__range=(first, last)
    )
    for alert in alerts.order_by("due_on", "pk")[:MOST_AHEAD]:
        assert alert.due_on
        link = alert.link or alert.get_absolute_url()
        yield CalendarDate(
            key=f"alert-{alert.pk}", on=alert.due_on, title=str(alert), link=link, text=alert.text
        )


def dates_of(subscription: Subscription, today: date) -> list[CalendarDate]:
    """The past is asked for by itself, so that it cannot crowd out what is coming."""
    dates: list[CalendarDate] = []
    for first, last, most in (
        (today - BACK, today - DAY, MOST_BACK),
        (today, today + AHEAD, MOST_AHEAD),
    ):
        for source in DATES.values():
            dates += islice(source(subscription.user, first, last), most)
        given = {(entry.on, entry.link) for entry in dates}
        of_alerts = islice(_alert_dates(subscription, first, last), most)
        dates += [entry for entry in of_alerts if (entry.on, entry.link) not in given]
    return sorted(dates, key=lambda entry: entry.on)


def calendar_of(subscription: Subscription) -> bytes:
    calendar = Calendar()
    calendar.add("prodid", "-//Ratebook//Dates//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", "Ratebook")
    host, now = urlsplit(settings.RATEBOOK_URL).hostname, timezone.now()
    for entry in dates_of(subscription, timezone.localdate()):
        address = settings.RATEBOOK_URL + entry.link
        event = Event()
        event.add("uid", f"{entry.key}@{host}")
        event.add("dtstamp", now)
        event.add("dtstart", entry.on)
        event.add("dtend", entry.on + DAY)
        event.add("summary", entry.title)
        event.add("description", f"{entry.text}\n{address}".strip())
        event.add("url", address)
        event.add("transp", "TRANSPARENT")
        calendar.add_component(event)
    return bytes(calendar.to_ical())
