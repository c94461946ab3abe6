"""Alert staff to money that was entered by hand and booked from its statement line as well."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import combinations
from typing import Any

from django.db import migrations
from django.db.models import Q

MONEY_IN = ("payment", "repayment", "cover_deposit")
NEAR_DAYS, SAME_MONTH_DAYS, MOST_SUMMED, URGENT = 10, 24, 8, 1


def money_of(entry: Any, own_currency: str) -> dict[str, Decimal]:
    totals: dict[str, Decimal] = defaultdict(Decimal)
    for one in [entry.data | {"type": entry.type}, *entry.together]:
        if one["type"] in MONEY_IN:
            totals[one.get("currency") or own_currency] += Decimal(one["amount"])
    return totals


def lines_of(entry: Any, amount: Decimal, booked: dict[Any, Decimal]) -> tuple[Any, ...]:
    """The nearest line of the entry's amount, or the lines in which an early exit was paid."""

    def apart(line: Any) -> int:
        return int(abs((line.on - entry.on).days))

    lines = sorted(booked, key=lambda line: (apart(line), line.pk))
    near = [line for line in lines if apart(line) <= NEAR_DAYS]
    if entry.together:
        groups = [(line,) for line in lines if apart(line) <= SAME_MONTH_DAYS]
        for count in range(2, MOST_SUMMED + 1):
            groups += combinations(near[:MOST_SUMMED], count)
    else:  # whoever booked a line by hand had been asked about an equal payment
        groups = [(line,) for line in near if line.why != "by_hand"]
    return next((group for group in groups if sum(map(booked.__getitem__, group)) == amount), ())


def repeats(facility: Any, typed: Any, paid: Any) -> Iterator[tuple[Any, Any]]:
    """Each event that a line booked, with the entry that it repeats. A line repeats one entry."""
    events = defaultdict(list)
    for row in paid.select_related("statementline", "facilityevent"):
        events[row.statementline].append(row.facilityevent)
    for entry in sorted(typed, key=lambda entry: (not entry.together, entry.on, entry.pk)):
        for currency, amount in money_of(entry, facility.currency).items():
            booked = {
                line: sum((one.amount for one in its), Decimal(0))
                for line, its in events.items()
                if its[0].currency == currency
            }
            for line in lines_of(entry, amount, booked):
                yield from ((one, entry) for one in events.pop(line))


def raise_alerts(apps: Any, schema_editor: Any) -> None:
    alert = apps.get_model("alerts", "Alert")
    typed = apps.get_model("lending", "FacilityEvent").objects.filter(
        Q(type__in=MONEY_IN) | ~Q(together=[]), status="booked", origin="hand"
    )
    paid = apps.get_model("lending", "StatementLine").payments.through.objects
    paid = paid.filter(facilityevent__status="booked").exclude(statementline__why="other_side")
    facilities = apps.get_model("lending", "Facility").objects.filter(
        pk__in=typed.values("facility")
    )
    facilities = facilities.filter(pk__in=paid.values("facilityevent__facility"))
    found = [
        alert(
            organisation_id=facility.organisation_id,
            kind="lending.booked_twice",
            code="lending.booked_twice",
            level=URGENT,
            subject_type="lending.facility",
            subject_id=facility.pk,
            subject_name=f"{facility.number} · {facility.customer.name}"[:300],
            cause=f"{repeat.pk}:{entry.pk}",
            values={"on": repeat.on.isoformat(), "entered_on": entry.on.isoformat()},
            link=f"/admin/lending/facilityevent/{repeat.pk}/change/",
            amount=repeat.amount,
            currency=repeat.currency,
        )
        for facility in facilities.select_related("customer").order_by("pk").iterator()
        for repeat, entry in repeats(
            facility,
            typed.filter(facility=facility),
            paid.filter(facilityevent__facility=facility),
        )
    ]
    alert.objects.bulk_create(found, batch_size=500, ignore_conflicts=True)


class Migration(migrations.Migration):
    dependencies = [("alerts", "0001_initial"), ("lending", "0005_refunds_and_rules_version")]

    operations = [migrations.RunPython(raise_alerts, migrations.RunPython.noop)]
