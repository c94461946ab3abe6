"""Writes out the defaults that stored terms, events, snapshots and forecasts had left implied.

The log's entries stay as they are: they are hashed, and only ever shown.
"""

from collections.abc import Callable
from typing import Any

from django.db import migrations

Record = dict[str, Any]

BATCH = 500

TERMS: Record = {
    "currency": "EUR",
    "method": None,
    "first_payment_on": None,
    "payment_day": None,
    "months_between_payments": 1,
    "repayments": [],
    "last_interest_on": None,
    "prepayment_fee_percent": "0.00",
    "limit_schedule": [],
    "overdraft_period_days": None,
    "additional_interest_percent": "0.00",
    "administration_fee": "0.00",
    "reservation_fee_percent": "0.00",
    "default_interest_daily_percent": "0.00",
    "allocation": ["fees", "interest", "penalties", "principal"],
}
INTEREST: Record = {
    "fixed_percent": None,
    "changes": [],
    "series": None,
    "margin_percent": None,
    "period_months": None,
    "period_days": None,
    "fixing_lag": "calendar",
    "successor": None,
}
SUCCESSOR: Record = {"spread_percent": "0.00"}
EVENTS: dict[str, Record] = {
    "opening_balance": {
        "paid_out": None,
        "first_payout_on": None,
        "instalment": None,
        "last_payment_on": None,
        "rate_percent": None,
        "accrued_interest": None,
        "accrued_reservation_fee": None,
        "arrears": [],
    },
    "amendment": {
        "fee": "0.00",
        "amount": None,
        "last_granting_on": None,
        "maturity_on": None,
        "interest": None,
        "method": None,
        "first_payment_on": None,
        "payment_day": None,
        "months_between_payments": None,
        "repayments": None,
        "limit_schedule": None,
        "overdraft_period_days": None,
        "prepayment_fee_percent": None,
        "reservation_fee_percent": None,
        "additional_interest_percent": None,
        "default_interest_daily_percent": None,
    },
    "charge": {"currency": "EUR", "due_on": None},
    "waiver": {},
    "payment": {"currency": None, "channel": "account"},
    "repayment": {},
    "account_movement": {},
    "drawdown": {
        "currency": None,
        "exchange_rate": None,
        "unmet_conditions": [],
        "arrears_allowed": False,
        "refinances_paid_on": None,
    },
    "guarantee": {
        "reference": "",
        "instrument": "guarantee",
        "fee_percent": "0.00",
        "fee_timing": None,
        "currency": None,
        "exchange_rate": None,
        "unmet_conditions": [],
        "arrears_allowed": False,
    },
    "guarantee_amendment": {
        "amount": None,
        "ends_on": None,
        "fee_percent": None,
        "arrears_allowed": False,
    },
    "extra_reserve": {"exchange_rate": None},
    "cover_deposit": {},
    "claim": {"exchange_rate": None, "demanded_on": None},
    "prepayment": {"notified_on": None, "notice_waived": False, "arrears_allowed": False},
    "refusal": {
        "notified_on": None,
        "notice_waived": False,
        "arrears_allowed": False,
        "with_the_rest": False,
    },
    "late_payout": {},
    "termination": {},
    "closure": {"notified_on": None, "notice_waived": False, "arrears_allowed": False},
    "refund": {"currency": None},
    "transfer": {"currency": None},
}
STATE: Record = {
    "opens_on": None,
    "amended": None,
    "granting_ended": False,
    "principal": "0.00",
    "paid_out": "0.00",
    "own_funds": "0.00",
    "overdrawn_on": None,
    "rate": None,
    "rate_anchor_on": None,
    "rate_change_on": None,
    "rate_in_doubt": False,
    "instalment": None,
    "period_start_on": None,
    "next_payment_on": None,
    "shortened_to_on": None,
    "overdue_sum": "0.00",
    "sums_in_doubt": False,
    "returnable": "0.00",
    "extended": "0.00",
    "last_payment_id": "",
}
DEFERRED_PAYMENT: Record = {"id": "", "is_booked": False, "currency": None, "channel": "account"}
UNPAID: Record = {"source": ""}
OBLIGATION: Record = {"fee_timing": None, "has_risen": False}
PROJECTION: Record = {"facilities": 0, "left_out": 0}
PERIOD: Record = {
    "principal": "0.00",
    "interest": "0.00",
    "fees": "0.00",
    "shifted_interest": "0.00",
}


def with_whole_interest(record: Record) -> Record:
    if record.get("interest") is None:
        return record
    interest = INTEREST | record["interest"]
    if interest["successor"]:
        interest["successor"] = SUCCESSOR | interest["successor"]
    return record | {"interest": interest}


def whole_terms(terms: Record) -> Record:
    return with_whole_interest(TERMS | terms)


def whole_event(event: Record) -> Record:
    return with_whole_interest(EVENTS[event["type"]] | event)


def whole_events(events: list[Record]) -> list[Record]:
    return [whole_event(event) for event in events]


def whole_snapshot(snapshot: Record) -> Record:
    state = STATE | snapshot["rules"]
    if state["amended"]:
        state["amended"] = whole_terms(state["amended"])
    for name, defaults in (
        ("unpaid", UNPAID),
        ("upcoming", UNPAID),
        ("deferred", DEFERRED_PAYMENT),
        ("obligations", OBLIGATION),
        ("ended", OBLIGATION),
    ):
        state[name] = [defaults | one for one in state.get(name, [])]
    return snapshot | {"rules": state}


def whole_projection(projection: Record) -> Record:
    return PROJECTION | projection | {"months": [PERIOD | one for one in projection["months"]]}


def rewrite(model: Any, connection: Any, column: str, whole: Callable[[Any], Any]) -> None:
    """A reversal has no event, and a new facility no snapshot: what is empty stays so."""
    rows = model._base_manager.using(connection.alias).order_by("pk").values_list("pk", column)
    field, quote = model._meta.get_field(column), connection.ops.quote_name
    # Many times faster than `bulk_update`, which builds one CASE for a batch.
    update = f"UPDATE {quote(model._meta.db_table)} SET {quote(column)} = %s WHERE id = %s"
    last = 0
    while batch := list(rows.filter(pk__gt=last)[:BATCH]):
        last = batch[-1][0]
        values = [(field.get_db_prep_save(whole(old), connection), pk) for pk, old in batch if old]
        with connection.cursor() as cursor:
            cursor.executemany(update, values)


def store_every_field(apps: Any, schema_editor: Any) -> None:
    for model, column, whole in (
        ("Facility", "signed_terms", whole_terms),
        ("Facility", "snapshot", whole_snapshot),
        ("FacilityEvent", "data", whole_event),
        ("FacilityEvent", "together", whole_events),
        ("Forecast", "result", whole_projection),
    ):
        rewrite(apps.get_model("lending", model), schema_editor.connection, column, whole)


class Migration(migrations.Migration):
    dependencies = [("lending", "0006_booked_twice")]

    operations = [migrations.RunPython(store_every_field, migrations.RunPython.noop)]
