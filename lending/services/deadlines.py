"""Starting a deadline, and deciding on one."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from contracts.services import rows
from core import events
from core.models import Role, User
from core.steps import Forbidden, Step
from lending.models import Agreement, Collateral, Deadline, DeadlineStatus, Facility
from lending.models.deadline import ENTERED
from lending.rules import deadlines as rules
from lending.rules.deadlines import Duty
from lending.rules.events import Charge
from lending.rules.results import Kind
from lending.services.checks import required_text
from lending.services.collateral import change_record, require_under
from lending.services.collateral_checks import require_from, require_past
from lending.services.entering import enter_event
from lending.services.watching import changing, discharged_on

NEEDS: dict[Duty, tuple[str, ...]] = {
    Duty.PAYOUT: ("facility", "amount"),
    Duty.HIGHER_COSTS: ("facility", "amount"),
    Duty.VALUATION: ("collateral",),
    Duty.POLICY_COPY: ("collateral",),
    Duty.PREMIUM: ("collateral",),
    Duty.PLEDGE: ("note",),
    Duty.OTHER: ("note",),
}


def _check(deadline: Deadline) -> None:
    duty, agreement = Duty(deadline.duty), deadline.agreement
    require_past("start_on", deadline.start_on)
    require_from("start_on", deadline.start_on, agreement.signed_on)
    require_under(agreement.pk, "collateral", deadline.collateral)
    require_under(agreement.pk, "facility", deadline.facility)
    if lacking := [name for name in NEEDS.get(duty, ()) if not getattr(deadline, name)]:
        raise ValidationError(dict.fromkeys(lacking, _("This obligation needs it.")))
    if duty is Duty.PAYOUT and deadline.facility:
        require_from("start_on", deadline.start_on, deadline.facility.in_force_on)
    if duty is Duty.RELEASE:
        if not discharged_on(agreement):
            raise Forbidden(Step("deadline.refused.not_discharged", {}, "5.18"), "duty")
        if not agreement.collateral.filter(released_on=None).exists():
            raise ValidationError({"duty": _("Nothing is pledged under this agreement.")})


def start_deadline(
    *,
    agreement: Agreement,
    duty: str,
    start_on: date,
    by: User,
    due_on: date | None = None,
    collateral: Collateral | None = None,
    facility: Facility | None = None,
    amount: Decimal | None = None,
    note: str = "",
) -> Deadline:
    """A request for higher costs also enters their charge, for approval (7.8)."""
    rows.authorise(by, agreement, collateral, facility)
    if duty not in ENTERED:
        raise ValidationError({"duty": _("This follows from the item's own records.")})
    deadline = Deadline(
        organisation_id=by.organisation_id,
        agreement=agreement,
        duty=duty,
        start_on=start_on,
        due_on=rules.due_on(Duty(duty), start_on, due_on),
        collateral=collateral,
        facility=facility,
        amount=amount,
        note=note.strip(),
    )
    with changing(agreement.pk):
        _check(deadline)
        deadline.clean_fields()
        if duty == Duty.HIGHER_COSTS and facility and amount:
            charge = Charge(on=start_on, amount=amount, kind=Kind.COSTS, due_on=deadline.due_on)
            deadline.costs = enter_event(facility=facility, event=charge, by=by, note=deadline.note)
        rows.saved(deadline)
        events.record(deadline, "core.added", by=by, name=str(deadline))
    deadline.refresh_from_db()
    return deadline


@contextmanager
def deciding(deadline: Deadline, by: User, role: Role = Role.OFFICER) -> Iterator[None]:
    """`deadline` is read again under the lock, and once more when the change is through."""
    rows.authorise(by, deadline, role=role)
    with changing(deadline.agreement_id):
        rows.locked(deadline)
        deadline.refresh_from_db()
        yield
    deadline.refresh_from_db()


def _require_open(deadline: Deadline) -> None:
    if not deadline.is_open:
        raise ValidationError(_("This deadline is no longer open."))


def mark_met(*, deadline: Deadline, on: date, by: User) -> None:
    with deciding(deadline, by):
        _require_open(deadline)
        if not deadline.may_be_marked_met:
            raise ValidationError(_("Record the report, the policy or the release itself."))
        require_past("on", on)
        if deadline.duty == Duty.POLICY_COPY and deadline.policy:
            require_from("on", on, deadline.policy.concluded_on)
            change_record(row=deadline.policy, fields={"copy_received_on": on}, by=by)
        elif deadline.loss:
            require_from("on", on, deadline.start_on)
            change_record(row=deadline.loss, fields={"notified_on": on}, by=by)
        else:
            # A premium may be paid ahead of its day.
            ahead = deadline.policy if deadline.duty == Duty.PREMIUM else None
            require_from("on", on, ahead.concluded_on if ahead else deadline.start_on)
            rows.update(deadline, {"status": DeadlineStatus.MET, "met_on": on, "decided_by": by})
        events.record(deadline, "deadline.met", by=by, on=on)


def extend_deadline(*, deadline: Deadline, due_on: date, reason: str, by: User) -> None:
    with deciding(deadline, by):
        _require_open(deadline)
        was_on = deadline.due_on
        rows.update(deadline, {"due_on": rules.extended(Duty(deadline.duty), was_on, due_on)})
        reason = required_text(reason, "reason")
        events.record(deadline, "deadline.extended", by=by, was_on=was_on, on=due_on, reason=reason)


def waive_deadline(*, deadline: Deadline, reason: str, by: User) -> None:
    """For what the bank no longer asks for, or was entered by mistake."""
    with deciding(deadline, by, Role.APPROVER):
        _require_open(deadline)
        reason = required_text(reason, "reason")
        rows.update(
            deadline, {"status": DeadlineStatus.WAIVED, "waiver_reason": reason, "decided_by": by}
        )
        events.record(deadline, "deadline.waived", by=by, reason=reason)


def reopen_deadline(*, deadline: Deadline, by: User) -> None:
    """Take back a person's decision, so that the deadline follows the records again."""
    with deciding(deadline, by):
        if not deadline.decided_by_id:
            raise ValidationError(_("Nobody has marked this as met or waived it."))
        undecided = {"met_on": None, "waiver_reason": "", "decided_by": None}
        rows.update(deadline, {"status": DeadlineStatus.OPEN, **undecided})
        events.record(deadline, "deadline.reopened", by=by)
