"""What staff record from a missed deadline. The money awaits a second person's approval."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Unpack

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from contracts.services import rows
from core import events
from core.models import User
from core.steps import Forbidden, Step
from lending.models import Deadline, Facility, FacilityEvent, Policy, Valuation
from lending.rules.deadlines import OF_SECURITY, Remedy
from lending.rules.events import Charge, Event, LatePayout
from lending.rules.results import Kind
from lending.services.collateral import add_record, require_under
from lending.services.collateral_checks import require_from
from lending.services.deadlines import deciding, mark_met
from lending.services.entering import enter_event
from lending.services.fields import PolicyFields, ValuationFields

_CLAUSES = {
    Remedy.PENALTY: "6.13",
    Remedy.VALUATION: "5.4",
    Remedy.INSURANCE: "5.13",
    Remedy.PREMIUM: "5.13",
    Remedy.DEFAULT_INTEREST: "6.16",
}


def _clause(deadline: Deadline, remedy: Remedy) -> str:
    is_other = remedy is Remedy.PENALTY and deadline.duty not in OF_SECURITY
    return "6.14" if is_other else _CLAUSES[remedy]


@contextmanager
def _using(deadline: Deadline, remedy: Remedy, by: User) -> Iterator[None]:
    with deciding(deadline, by):
        if remedy not in deadline.remedies(timezone.localdate()):
            code = "not_available" if deadline.is_missed else "not_missed"
            raise Forbidden(Step(f"deadline.refused.{code}", {}, _clause(deadline, remedy)))
        yield


def _enter(
    deadline: Deadline, remedy: Remedy, facility: Facility, event: Event, by: User
) -> FacilityEvent:
    rows.authorise(by, facility)
    require_under(deadline.agreement_id, "facility", facility)
    about = f" ({deadline.collateral})" if deadline.collateral else ""
    note = f"{_clause(deadline, remedy)}: {deadline}{about}"
    entry = enter_event(facility=facility, event=event, by=by, note=note)
    is_sanction = remedy in (Remedy.PENALTY, Remedy.DEFAULT_INTEREST)
    rows.update(deadline, {"sanction" if is_sanction else "costs": entry})
    events.record(
        deadline,
        "lending.entered",
        by=by,
        event_label=f"lending.event.{entry.type}",
        on=entry.on,
        amount=entry.amount,
        currency=entry.currency,
    )
    return entry


def _pass_on(
    deadline: Deadline, remedy: Remedy, facility: Facility, amount: Decimal, by: User
) -> FacilityEvent:
    charge = Charge(on=timezone.localdate(), amount=amount, kind=Kind.COSTS)
    return _enter(deadline, remedy, facility, charge, by)


def record_penalty(
    *, deadline: Deadline, facility: Facility, amount: Decimal, by: User, due_on: date | None = None
) -> FacilityEvent:
    """`amount` is the agreement's, in euros. It is due at once, unless the bank names a day."""
    with _using(deadline, Remedy.PENALTY, by):
        charge = Charge(on=timezone.localdate(), amount=amount, kind=Kind.PENALTY, due_on=due_on)
        return _enter(deadline, Remedy.PENALTY, facility, charge, by)


def buy_valuation(
    *,
    deadline: Deadline,
    facility: Facility,
    amount: Decimal,
    by: User,
    **fields: Unpack[ValuationFields],
) -> FacilityEvent:
    """`fields` are the report's, and `amount` is what it cost."""
    with _using(deadline, Remedy.VALUATION, by):
        if not fields.get("valuer"):
            raise ValidationError({"valuer": _("This obligation needs it.")})
        entry = _pass_on(deadline, Remedy.VALUATION, facility, amount, by)
        own = {"collateral": deadline.collateral, "received_on": timezone.localdate()}
        add_record(model=Valuation, fields={**fields, **own}, by=by)
        return entry


def buy_insurance(
    *,
    deadline: Deadline,
    facility: Facility,
    amount: Decimal,
    by: User,
    **fields: Unpack[PolicyFields],
) -> FacilityEvent:
    """`fields` are the policy's. It is in the bank's favour, and the bank has it at once."""
    with _using(deadline, Remedy.INSURANCE, by):
        require_from("concluded_on", fields["concluded_on"], deadline.due_on)
        entry = _pass_on(deadline, Remedy.INSURANCE, facility, amount, by)
        own = {
            "collateral": deadline.collateral,
            "bank_is_beneficiary": True,
            "copy_received_on": fields["concluded_on"],
        }
        add_record(model=Policy, fields={**fields, **own}, by=by)
        return entry


def pay_premium(
    *, deadline: Deadline, facility: Facility, amount: Decimal, by: User
) -> FacilityEvent:
    with _using(deadline, Remedy.PREMIUM, by):
        entry = _pass_on(deadline, Remedy.PREMIUM, facility, amount, by)
        mark_met(deadline=deadline, on=timezone.localdate(), by=by)
        return entry


def claim_late_payout(*, deadline: Deadline, amount: Decimal, by: User) -> FacilityEvent:
    """`amount` is what was granted late, in the credit's currency."""
    with _using(deadline, Remedy.DEFAULT_INTEREST, by):
        assert deadline.facility is not None
        assert deadline.met_on is not None
        claim = LatePayout(
            on=timezone.localdate(),
            amount=amount,
            ordered_on=deadline.start_on,
            granted_on=deadline.met_on,
        )
        return _enter(deadline, Remedy.DEFAULT_INTEREST, deadline.facility, claim, by)
