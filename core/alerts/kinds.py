"""The kinds of alert and the calendar's dates. Each app registers its own in `hooks.alerts`.

    KINDS.add("indexation.may_recalculate", Kind(_("May be recalculated"), Level.ACTION))

A kind's key is also the code of its sentence, which the app registers in its `wording` module.
`core.alerts.raising` raises and closes alerts.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date

from django.db.models import IntegerChoices
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.models import Role, User
from core.registry import Registry


class Level(IntegerChoices):
    """Lists and digests put the lowest number first."""

    URGENT = 1, _("Urgent")
    ACTION = 2, _("To do")
    NOTICE = 3, _("For information")


@dataclass(frozen=True)
class Kind:
    label: StrOrPromise
    level: Level = Level.ACTION
    # Everybody in the organisation can see an alert; digests and calendars carry it from this role.
    audience: Role = Role.VIEWER


@dataclass(frozen=True, kw_only=True)
class CalendarDate:
    """`key` stays the same when the date moves, such as `contract-12-ends`. `link` is a path."""

    key: str
    on: date
    title: str
    link: str = ""
    text: str = ""


KINDS: Registry[Kind] = Registry("hooks.alerts")

# (user, first day, last day) -> the organisation's dates in that span, earliest first, worded in
# the active language. Yield lazily: the feed takes only so many. It has alerts' dates already.
DATES: Registry[Callable[[User, date, date], Iterable[CalendarDate]]] = Registry("hooks.alerts")
