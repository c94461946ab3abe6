"""When a job is due. A schedule names its latest slot, so downtime is caught up by one run."""

from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta

from django.utils import timezone

from core.dates import DAY

_EPOCH = datetime(2000, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Every:
    interval: timedelta

    def latest(self, now: datetime) -> datetime:
        return now - (now.astimezone(UTC) - _EPOCH) % self.interval

    def following(self, now: datetime) -> datetime:
        return self.latest(now) + self.interval


@dataclass(frozen=True)
class Daily:
    """At a time of day in the site's time zone."""

    at: time

    def _slots(self, now: datetime) -> list[datetime]:
        zone = timezone.get_default_timezone()
        today = now.astimezone(zone).date()
        days = (today - DAY, today, today + DAY)
        return [datetime.combine(day, self.at, zone).astimezone(UTC) for day in days]

    def latest(self, now: datetime) -> datetime:
        return max(slot for slot in self._slots(now) if slot <= now)

    def following(self, now: datetime) -> datetime:
        return min(slot for slot in self._slots(now) if slot > now)


Schedule = Every | Daily

NIGHTLY = Daily(time(2))


def parse(text: str) -> Schedule | None:
    """`600` is every 600 seconds, `23:30` is daily, and `off` is never."""
    if text == "off":
        return None
    if ":" in text:
        return Daily(time.fromisoformat(text))
    if not 1 <= int(text) <= 366 * 24 * 3600:
        raise ValueError(text)
    return Every(timedelta(seconds=int(text)))
