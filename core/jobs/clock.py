"""Whether today's date can be believed. Work that cannot be undone waits until it can.

The last believed day moves along with every run of a job. A clock that is suddenly far beyond it
is either wrong or follows a long outage, and only a person can tell which.
"""

from datetime import date, datetime, time, timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from core import display, events
from core.jobs.models import Clock, Run
from core.models import Event, Organisation, User

# Sent with the `clock`, inside the transaction in which a doubt arises, stays or ends.
doubt_changed = Signal()

# Long enough for a site that is run once a month.
LONGEST_GAP = timedelta(days=35)


def _last_seen_on(today: date) -> date:
    """For a database in which no job has noted the day yet. Today's own records prove nothing."""
    midnight = timezone.make_aware(datetime.combine(today, time.min))
    moments = [
        model.objects.filter(**{f"{name}__lt": midnight}).values_list(name, flat=True).first()
        for model, name in ((Run, "queued_at"), (Event, "recorded_at"))
    ]
    return max((timezone.localdate(moment) for moment in moments if moment), default=today)


def _clock() -> Clock:
    defaults = {"believed_on": lambda: _last_seen_on(timezone.localdate())}
    return Clock.objects.get_or_create(pk=1, defaults=defaults)[0]


@transaction.atomic
def _set(clock: Clock, believed_on: date, *, is_doubted: bool) -> None:
    was_doubted, clock.believed_on, clock.is_doubted = clock.is_doubted, believed_on, is_doubted
    clock.save()
    if was_doubted or is_doubted:
        doubt_changed.send(Clock, clock=clock)


def _refusal(clock: Clock) -> ValidationError:
    text = _(
        "The server's clock says %(today)s, but Ratebook last ran on %(day)s. If the clock is "
        "wrong, set it right. If it is right, the site's administrator confirms the date under "
        "“Scheduled jobs”, or with close_day --confirm-date."
    )
    days = {"today": display.day(timezone.localdate()), "day": display.day(clock.believed_on)}
    return ValidationError(text % days)


def note_today() -> Clock:
    """Believe today's date if it follows the last believed one closely enough."""
    clock, today = _clock(), timezone.localdate()
    is_news = today > clock.believed_on or clock.is_doubted
    if is_news and today <= clock.believed_on + LONGEST_GAP:
        _set(clock, max(today, clock.believed_on), is_doubted=False)
    return clock


def require_believable(on: date) -> None:
    """Before work through `on` that cannot be undone."""
    clock = note_today()
    if on > clock.believed_on + LONGEST_GAP:
        _set(clock, clock.believed_on, is_doubted=True)
        raise _refusal(clock)


def doubted(on: date) -> Clock | None:
    """The clock, if a job has found that it jumped and `on` lies beyond the jump."""
    return Clock.objects.filter(is_doubted=True, believed_on__lt=on - LONGEST_GAP).first()


def require_undoubted(on: date) -> None:
    """For what people do, since their forms offer the clock's date too."""
    if clock := doubted(on):
        raise _refusal(clock)


@transaction.atomic
def confirm(*, today: date, by: User | None) -> None:
    """A person states the date. It must be the clock's, so that no script confirms blindly."""
    if today != timezone.localdate():
        text = _("The server's clock says %(today)s. Set it right first.")
        raise ValidationError({"today": text % {"today": display.day(timezone.localdate())}})
    clock = _clock()
    if today > clock.believed_on + LONGEST_GAP:
        for organisation in Organisation.objects.all():
            author = by if by and by.organisation_id == organisation.pk else None
            values = {"on": today, "last_on": clock.believed_on}
            events.record(organisation, "jobs.date_confirmed", by=author, **values)
    _set(clock, today, is_doubted=False)
