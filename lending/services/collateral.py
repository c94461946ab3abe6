"""Keeping the records of collateral: items, valuations, policies, insured events and firms."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from contracts.services import rows
from core import display, events
from core.models import Role, User
from lending.models import Collateral, Facility, FacilityEvent, Firm, InsuredEvent
from lending.rules.events import Payment, Repayment
from lending.rules.terms import EURO
from lending.services.collateral_checks import Record, check, require_from
from lending.services.entering import enter_event
from lending.services.watching import changing

R = TypeVar("R", bound=Record)

_FIXED = ("agreement", "collateral", "policy", "released_on")


def _item_of(row: Record) -> Collateral:
    return row if isinstance(row, Collateral) else row.collateral


def add_record(*, model: type[R], fields: Mapping[str, Any], by: User) -> R:
    rows.authorise(by, *fields.values())
    row: R = model(organisation_id=by.organisation_id, **fields)  # type: ignore[assignment]
    with changing(_item_of(row).agreement_id):
        check(row)
        rows.saved(row)
        events.record(_item_of(row), "core.added", by=by, name=str(row))
    return row


def change_record(*, row: R, fields: Mapping[str, Any], by: User) -> R:
    rows.authorise(by, row, *fields.values())
    with changing(_item_of(row).agreement_id):
        row = rows.locked(row)
        before = {name: getattr(row, name) for name in fields}
        for name, value in fields.items():
            if name in _FIXED and value != before[name]:
                raise ValidationError({name: _("This cannot be changed.")})
            setattr(row, name, value)
        check(row)
        rows.saved(row)
        changed = [name for name in fields if getattr(row, name) != before[name]]
        events.record_change(_item_of(row), row, changed, by=by)
    return row


def delete_record(*, row: Record, by: User) -> None:
    """For what was entered by mistake. A whole item goes only by an approver, as on release."""
    is_item = isinstance(row, Collateral)
    rows.authorise(by, row, role=Role.APPROVER if is_item else Role.OFFICER)
    item = _item_of(row)
    with changing(item.agreement_id):
        row = rows.locked(row)
        has_moved_money = isinstance(row, InsuredEvent) and row.benefit_left != (row.benefit or 0)
        charged = item.deadlines.exclude(Q(sanction=None), Q(costs=None))
        if has_moved_money or (is_item and charged.exists()):
            raise ValidationError(_("Money has been entered on this, so it cannot be deleted."))
        events.record(item.agreement if is_item else item, "core.deleted", by=by, name=str(row))
        rows.delete(row)


def release_collateral(*, collateral: Collateral, released_on: date | None, by: User) -> Collateral:
    """With no day, a release entered by mistake is taken back."""
    rows.authorise(by, collateral, role=Role.APPROVER)
    with changing(collateral.agreement_id):
        collateral = rows.locked(collateral)
        if released_on != collateral.released_on:
            collateral.released_on = released_on
            check(collateral)
            rows.saved(collateral)
            code = "collateral.released" if released_on else "collateral.release_undone"
            events.record(collateral, code, by=by, on=released_on)
    return collateral


def require_under(agreement_id: int, field: str, row: Facility | Collateral | None) -> None:
    if row and row.agreement_id != agreement_id:
        raise ValidationError({field: _("This belongs to another agreement.")})


def use_benefit(
    *,
    loss: InsuredEvent,
    facility: Facility,
    amount: Decimal,
    on: date,
    by: User,
    is_other_money: bool = False,
) -> FacilityEvent:
    """Enters it for approval as a limit's repayment, or a business credit's payment (5.16)."""
    rows.authorise(by, loss, facility)
    item = loss.collateral
    with changing(item.agreement_id):
        loss = rows.locked(loss)
        require_under(item.agreement_id, "facility", facility)
        require_from("on", on, loss.on)
        if facility.currency != EURO:
            text = _("The benefit is in euros. Change it, and enter a payment on the facility.")
            raise ValidationError({"facility": text})
        if amount > loss.benefit_left:
            left = display.money(loss.benefit_left, EURO)
            text = _("Only %(amount)s of the benefit is left.") % {"amount": left}
            raise ValidationError({"amount": text})
        kind = Repayment if facility.terms.revolves else Payment
        entry = enter_event(
            facility=facility,
            event=kind(on=on, amount=amount),
            by=by,
            note=f"5.16: {loss}",
            is_other_money=is_other_money,
        )
        loss.uses.add(entry)
        events.record(item, "insurance.benefit_used", by=by, amount=amount, number=facility.number)
    return entry


@transaction.atomic
def save_firm(*, firm: Firm | None, fields: Mapping[str, Any], by: User) -> Firm:
    """The next nightly check takes up what this changes for policies and reports."""
    rows.authorise(by, firm)
    if firm is None:
        firm = rows.saved(Firm(organisation_id=by.organisation_id, **fields))
        events.record(firm, "core.added", by=by, name=firm.name)
        return firm
    firm = rows.locked(firm)
    if fields.get("trade", firm.trade) != firm.trade:
        raise ValidationError({"trade": _("This cannot be changed.")})
    events.record_change(firm, firm, rows.update(firm, fields), by=by)
    return firm


@transaction.atomic
def delete_firm(*, firm: Firm, by: User) -> None:
    rows.authorise(by, firm)
    events.record(firm, "core.deleted", by=by, name=firm.name)
    rows.delete(rows.locked(firm))
