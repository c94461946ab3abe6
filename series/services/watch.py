"""Alerts about the figures themselves: overdue, held, not pulled, no connection."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date

from django.db.models import ForeignKey
from django.urls import reverse

from core.alerts.raising import Finding, sync
from core.models import Organisation, User
from series.models import Feed, Outcome, Series
from series.selectors.feeds import leading_series, routine_feeds
from series.selectors.status import FAILURES_BEFORE_ALERT, held_counts, is_offline, series_statuses

OVERDUE, HELD = "series.overdue", "series.held"
FAILING, OFFLINE = "series.failing", "series.offline"


def _keepers(organisation_id: int | None) -> set[int]:
    """The organisations whose people can mend a series."""
    if organisation_id:
        return {organisation_id}
    site_administrators = User.objects.filter(is_superuser=True, is_active=True)
    return set(site_administrators.values_list("organisation", flat=True))


def _users(late: list[Series]) -> dict[int, set[int]]:
    """For each series, the organisations that have a clause, a scheme or a facility on it."""
    users = defaultdict(set)
    for relation in Series._meta.get_fields(include_hidden=True) if late else []:
        link = relation.remote_field
        if not isinstance(link, ForeignKey):
            continue
        model = link.model
        if model._meta.app_label != "series" and hasattr(model, "organisation_id"):
            rows = model._default_manager.filter(**{f"{link.name}__in": late}).order_by()
            for series, organisation in rows.values_list(link.name, "organisation").distinct():
                users[series].add(organisation)
    return users


def _overdue(on: date, offline: bool) -> Iterator[Finding]:
    statuses = series_statuses(Series.objects.all(), on)
    expected = {status.series: status.expected_on for status in statuses if status.is_overdue}
    late = list(expected)
    # Offline, every pulled series falls behind, and that is said once instead.
    pulled = set() if offline or not late else {leading_series(feed) for feed in routine_feeds()}
    users = _users(late)
    for series in late:
        keepers = _keepers(series.organisation_id) if series in pulled else set()
        for organisation in keepers | users[series.pk]:
            yield Finding(
                kind=OVERDUE,
                organisation_id=organisation,
                subject_id=series.pk,
                subject_name=series.name,
                cause=str(expected[series]),
                values={"series": series.code, "expected_on": expected[series]},
                link=series.get_absolute_url(),
            )


def _failing() -> Iterator[Finding]:
    for feed in routine_feeds():
        pulls = list(feed.pulls.all()[:FAILURES_BEFORE_ALERT])
        if sum(pull.outcome != Outcome.DONE for pull in pulls) < FAILURES_BEFORE_ALERT:
            continue
        for organisation in _keepers(feed.organisation_id):
            yield Finding(
                kind=FAILING,
                organisation_id=organisation,
                subject_id=feed.pk,
                subject_name=feed.code,
                values={"series": feed.code, "publisher_label": f"source.{feed.publisher}"},
                link=reverse("series:status"),
            )


def sync_held_alerts() -> dict[str, int]:
    counts = held_counts()
    findings = [
        Finding(
            kind=HELD,
            organisation_id=organisation,
            subject_id=series.pk,
            subject_name=series.name,
            values={"series": series.code, "count": counts[series.pk]},
            link=series.get_absolute_url(),
        )
        for series in Series.objects.filter(pk__in=counts)
        for organisation in _keepers(series.organisation_id)
    ]
    return sync(Series, None, kinds=[HELD], findings=findings)


def sync_alerts(on: date) -> Counter[str]:
    offline = is_offline()
    no_connection = [
        Finding(
            kind=OFFLINE,
            organisation_id=organisation,
            subject_id=organisation,
            subject_name="Ratebook",
            link=reverse("series:status"),
        )
        for organisation in (_keepers(None) if offline else ())
    ]
    counts = Counter(sync_held_alerts())
    counts.update(sync(Organisation, None, kinds=[OFFLINE], findings=no_connection))
    counts.update(sync(Feed, None, kinds=[FAILING], findings=[] if offline else _failing()))
    counts.update(sync(Series, None, kinds=[OVERDUE], findings=_overdue(on, offline)))
    return counts
