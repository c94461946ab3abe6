"""What staff should hear of an agreement's deadlines and collateral."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from django.urls import reverse

from core.alerts.raising import Finding
from lending.models import Agreement, Collateral, Deadline
from lending.rules.collateral import Coverage, fall_in_worth
from lending.rules.deadlines import WARNING_DAYS, Duty
from lending.rules.insurance import BASES, required_value
from lending.rules.terms import EURO

NEAR = "deadline.near"
MISSED = "deadline.missed"
SHORT = "collateral.short"
FALLEN = "collateral.fallen"
VALUE_MISSING = "collateral.value_missing"

KINDS = (NEAR, MISSED, SHORT, FALLEN, VALUE_MISSING)


def _finding(agreement: Agreement, kind: str, **fields: Any) -> Finding:
    return Finding(
        kind=kind,
        organisation_id=agreement.organisation_id,
        subject_id=agreement.pk,
        subject_name=f"{agreement.number} · {agreement.customer.name}",
        **fields,
    )


def of_deadlines(
    agreement: Agreement, deadlines: Iterable[Deadline], on: date
) -> Iterator[Finding]:
    names = {item.pk: item.name for item in agreement.collateral.all()}
    for one in deadlines:
        if one.is_open and (one.due_on - on).days <= WARNING_DAYS:
            yield _finding(
                agreement,
                MISSED if one.due_on < on else NEAR,
                cause=f"{one.pk}:{one.due_on}",
                values={
                    "duty_label": f"deadline.duty.{one.duty}",
                    "name": names.get(one.collateral_id or 0, agreement.number),
                    "on": one.due_on,
                    "clause": one.clause,
                },
                link=one.get_absolute_url(),
                due_on=one.due_on,
            )


def _of_item(agreement: Agreement, row: Collateral, asked_on: date, on: date) -> Iterator[Finding]:
    item, link = row.item, row.get_absolute_url()
    if item.asset in BASES and required_value(item, on) is None:
        labels = [f"collateral.basis.{basis}" for basis in BASES[item.asset]]
        needed = {"name": item.name, "basis_label": labels}
        yield _finding(agreement, VALUE_MISSING, cause=str(row.pk), values=needed, link=link)
    if (fall := fall_in_worth(item, on)) and fall[1].on > asked_on:
        before, now = fall
        values = {"name": item.name, "before": before.amount, "value": now.amount, "on": now.on}
        yield _finding(agreement, FALLEN, cause=f"{row.pk}:{now.on}", values=values, link=link)


def of_collateral(
    agreement: Agreement, coverage: Coverage, deadlines: Iterable[Deadline], on: date
) -> Iterator[Finding]:
    """A fall in value is answered by a request for additional security (5.6.1)."""
    pledged = [row for row in agreement.collateral.all() if row.released_on is None]
    requests = (one.start_on for one in deadlines if one.duty == Duty.ADDITIONAL_SECURITY)
    asked_on = max(requests, default=date.min)
    for row in pledged:
        yield from _of_item(agreement, row, asked_on, on)
    if pledged and coverage.shortfall:
        yield _finding(
            agreement,
            SHORT,
            cause=str(coverage.value),
            values={"value": coverage.value},
            link=reverse("admin:lending_customer_change", args=[agreement.customer_id]),
            amount=coverage.shortfall,
            currency=EURO,
        )
