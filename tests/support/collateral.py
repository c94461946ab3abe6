"""Collateral for tests, under an agreement of `tests.support.lending`. Days may be text."""

from decimal import Decimal

from core.alerts.models import Alert
from core.jobs.execution import run_now
from lending.jobs import CHECK_DEADLINES
from lending.models import Collateral, Firm, InsuredEvent, Policy, Valuation
from lending.services.collateral import add_record
from lending.services.deadlines import start_deadline
from tests.support.lending import day

_AMOUNTS = ("_value", "_insured", "premium", "benefit", "amount", "_percent")


def typed(fields):
    def convert(name, value):
        if isinstance(value, str) and (name == "on" or name.endswith("_on")):
            return day(value)
        return Decimal(value) if isinstance(value, str) and name.endswith(_AMOUNTS) else value

    return {name: convert(name, value) for name, value in fields.items()}


def firm(by, trade, name=None, **fields):
    name = name or f"Made-up {trade}"
    rows = Firm.objects.filter(organisation=by.organisation)
    return rows.get_or_create(
        organisation=by.organisation, trade=trade, name=name, defaults=typed(fields)
    )[0]


def _add(model, by, **fields):
    return add_record(model=model, fields=typed(fields), by=by)


def pledge(by, agreement, **fields):
    fields = {"name": "Warehouse", "asset": "real-estate", "pledged_on": "2024-01-15"} | fields
    return _add(Collateral, by, agreement=agreement, **fields)


def value(by, collateral, on="2024-01-10", **fields):
    if not any(name.endswith("_value") for name in fields):
        fields |= {"market_value": "15000", "replacement_value": "20000"}
    fields.setdefault("valuer", firm(by, "valuer"))
    return _add(Valuation, by, collateral=collateral, on=on, **fields)


def policy_fields(by, **fields):
    """20,000 against every risk, from 15 January through 14 July 2024."""
    usual = {
        "insurer": firm(by, "insurer"),
        "number": "P-1",
        "concluded_on": "2024-01-15",
        "starts_on": "2024-01-15",
        "ends_on": "2024-07-14",
        "sum_insured": "20000",
    }
    return typed(usual | fields)


def insure(by, collateral, **fields):
    fields = policy_fields(by, **fields)
    fields.setdefault("copy_received_on", fields["concluded_on"])
    return _add(Policy, by, collateral=collateral, **fields)


def loss(by, policy, on, **fields):
    return _add(InsuredEvent, by, policy=policy, on=on, description="Storm", **fields)


def start(by, agreement, duty, start_on, **fields):
    return start_deadline(
        agreement=agreement, duty=duty, start_on=day(start_on), by=by, **typed(fields)
    )


def night(time_machine, on):
    """Move to that day and run the nightly check, which must have no error."""
    time_machine.move_to(f"{on} 10:00 +0000")
    run = run_now(CHECK_DEADLINES, on=day(on))
    assert not run.errors, [str(failure) for failure in run.failures.all()]


def open_alerts(*prefixes):
    alerts = Alert.objects.filter(closed_at=None, subject_type="lending.agreement").order_by("pk")
    return [alert for alert in alerts if alert.kind.startswith(prefixes or "")]


def deadlines(owner, duty):
    """Each as (last day, status, day met)."""
    rows = owner.deadlines.filter(duty=duty)
    return [(str(one.due_on), one.status, one.met_on and str(one.met_on)) for one in rows]
