"""Contracts' dates for the calendar feed."""

from collections.abc import Iterator
from datetime import date

from django.db.models import F, QuerySet
from django.utils.translation import gettext as _

from contracts.models import Contract
from core.access import scoped
from core.alerts.feed import MOST_AHEAD
from core.alerts.kinds import CalendarDate
from core.alerts.selectors import wants_only_own
from core.models import User
from indexation.models import Outcome

_NOTHING_TO_WAIT_FOR = (Outcome.NO_REVIEWS_LEFT, Outcome.FACT_MISSING, Outcome.BY_CERTIFICATE)


def _contracts(user: User) -> QuerySet[Contract]:
    contracts = scoped(Contract.objects.all(), user)
    return contracts.filter(responsible=user) if wants_only_own(user) else contracts


def _entry(contract: Contract, key: str, on: date, title: str) -> CalendarDate:
    return CalendarDate(
        key=f"contract-{contract.pk}-{key}",
        on=on,
        title=title % {"number": contract.number},
        link=contract.get_absolute_url(),
        text=contract.title,
    )


def last_days(user: User, first: date, last: date) -> Iterator[CalendarDate]:
    ending = _contracts(user).filter(ends_on__range=(first, last)).order_by("ends_on", "pk")
    for contract in ending[:MOST_AHEAD]:
        assert contract.ends_on
        yield _entry(contract, "ends", contract.ends_on, _("%(number)s: the contract's last day"))


def first_request_days(user: User, first: date, last: date) -> Iterator[CalendarDate]:
    waiting = (
        _contracts(user)
        .filter(verdict__earliest_on__range=(first, last))
        .filter(verdict__review_on=None, verdict__next_review_on=None)
        .exclude(verdict__outcome__in=_NOTHING_TO_WAIT_FOR)
        .exclude(ends_on__lt=F("verdict__earliest_on"))
        .select_related("verdict")
        .order_by("verdict__earliest_on", "pk")
    )
    title = _("%(number)s: the wait for a recalculation ends")
    for contract in waiting[:MOST_AHEAD]:
        yield _entry(contract, "wait", contract.verdict.earliest_on, title)


def review_days(user: User, first: date, last: date) -> Iterator[CalendarDate]:
    """Each schedule's next day. One that has come is an alert, which has its date already."""
    coming = _contracts(user).filter(verdict__next_review_on__range=(first, last))
    coming = coming.select_related("verdict").order_by("verdict__next_review_on", "pk")
    title = _("%(number)s: scheduled price review")
    for contract in coming[:MOST_AHEAD]:
        on = contract.verdict.next_review_on
        assert on
        yield _entry(contract, f"review-{on}", on, title)
