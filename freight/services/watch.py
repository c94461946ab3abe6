"""A scheme's alerts."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from django.db.models import Count, Min
from django.urls import reverse

from core.alerts import raising
from core.alerts.raising import Finding
from core.dates import Month
from core.money import trimmed
from freight.models import Factor, FactorState, Scheme
from freight.selectors.prices import waiting_orders

_BY_STATE: dict[str, str] = {
    FactorState.INCOMPLETE: "freight.alert.incomplete",
    FactorState.ABSURD: "freight.alert.absurd",
    FactorState.READY: "freight.alert.ready",
}
DIFFERS, WAITING = "freight.alert.differs", "freight.alert.waiting"
KINDS = (*_BY_STATE.values(), DIFFERS, WAITING)


def _finding(scheme: Scheme, kind: str, cause: str, link: str, **values: object) -> Finding:
    return Finding(
        kind=kind,
        organisation_id=scheme.organisation_id,
        subject_id=scheme.pk,
        subject_name=scheme.name,
        cause=cause,
        link=link,
        values=values,
    )


def _of_factors(scheme: Scheme) -> Iterator[Finding]:
    """One alert for all of a currency's months in a state, naming the latest."""
    groups: dict[tuple[str, str], list[Factor]] = defaultdict(list)
    for factor in scheme.factors.all():
        if kind := DIFFERS if factor.differs else _BY_STATE.get(factor.state):
            groups[kind, factor.currency].append(factor)
    for (kind, currency), factors in groups.items():
        latest = factors[0]
        values = {"currency": currency, "month": latest.month, "count": len(factors)}
        if kind == DIFFERS and latest.caf_percent is not None and latest.own_percent is not None:
            values["percent"] = trimmed(latest.caf_percent, 2)
            values["own_percent"] = trimmed(latest.own_percent, 2)
        cause = f"{currency} {Month.of(latest.month)}"
        yield _finding(scheme, kind, cause, latest.get_absolute_url(), **values)


def _of_orders(scheme: Scheme, on: date) -> Iterator[Finding]:
    """An order for a later month is meant to wait."""
    orders = waiting_orders().filter(scheme=scheme, ordered_on__lte=on)
    found = orders.aggregate(count=Count("pk"), first_on=Min("ordered_on"))
    if found["count"]:
        link = f"{reverse('freight:orders')}?scheme={scheme.pk}&state=waiting"
        yield _finding(scheme, WAITING, str(Month.of(found["first_on"])), link, **found)


def sync_alerts(scheme: Scheme, on: date) -> dict[str, int]:
    findings = [*_of_factors(scheme), *_of_orders(scheme, on)]
    return raising.sync(Scheme, [scheme.pk], kinds=KINDS, findings=findings)
