from collections.abc import Collection
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contracts.models import Contract
from contracts.services import change_item, lock_contract, rows
from contracts.services.approval import changes_price, priced_by_two, sets_price
from core import events
from core.approvals.descriptions import Change, Description, edits
from core.models import User
from indexation.models import OPEN, Clause, ClauseKind, Settlement, Status
from indexation.selectors.history import repriced_by_delivery
from indexation.selectors.presets import PRESETS
from indexation.services.verdicts import refresh_verdicts


def _with_preset(
    clause: Clause | None, preset: str | None, fields: dict[str, Any]
) -> dict[str, Any]:
    if not preset and (clause is None or fields.get("kind", clause.kind) != clause.kind):
        preset = fields.get("kind", "index-ratio")
    if preset and preset not in PRESETS:
        raise ValidationError({"preset": _("There is no such kind of clause.")})
    return (PRESETS[preset].fields() if preset else {}) | fields


def _mind_orders(contract: Contract, old_kind: str | None, new_kind: str | None, by: User) -> None:
    """An inflation excess prices an order on its delivery, so a clause alone can reprice it."""
    flips = (old_kind == ClauseKind.INFLATION_EXCESS) != (new_kind == ClauseKind.INFLATION_EXCESS)
    if flips and by.organisation.asks_for_approval and repriced_by_delivery([contract.pk]):
        changes_price(by)


def _describe_terms(
    *,
    contract: Contract,
    by: User,
    preset: str | None,
    indexed_item_ids: Collection[int] | None,
    **fields: Any,
) -> Description:
    clause = Clause.objects.filter(contract=contract).first()
    changes = edits(clause or Clause(), _with_preset(clause, preset, fields), is_new=not clause)
    if indexed_item_ids is not None:
        changes += [
            Change([item.name, gettext_lazy("indexed")], item.is_indexed, not item.is_indexed)
            for item in contract.items.all()
            if item.is_indexed != (item.pk in indexed_item_ids)
        ]
    return Description(contract, changes)


@priced_by_two("indexation.set-clause", gettext_lazy("Change the price clause"), _describe_terms)
@transaction.atomic
def set_clause(
    *,
    contract: Contract,
    by: User,
    preset: str | None = None,
    indexed_item_ids: Collection[int] | None = None,
    **fields: Any,
) -> Clause:
    """Give the contract a clause, or change the one it has.

    What `fields` leave out comes from the preset. With none named, a clause keeps its terms, and a
    new one, or one that changes its kind, takes the standard terms of its kind.
    """
    rows.authorise(by, contract)
    contract = lock_contract(contract)
    clause = Clause.objects.filter(contract=contract).first()
    old_kind = clause.kind if clause else None
    fields = _with_preset(clause, preset, fields)
    _mind_orders(contract, old_kind, fields.get("kind", old_kind), by)
    if clause is None:
        clause = Clause(organisation_id=contract.organisation_id, contract=contract, **fields)
        rows.saved(clause)
        events.record(contract, "indexation.clause-added", by=by, series=clause.series.code)
    else:
        if fields.get("kind", old_kind) != old_kind:
            _refuse_if_signed(contract)
        if changed := rows.update(clause, fields):
            sets_price(by)
        events.record_change(contract, clause, changed, by=by)
    if indexed_item_ids is not None:
        _choose_items(contract, set(indexed_item_ids), by)
    refresh_verdicts([contract.pk])
    return clause


def _choose_items(contract: Contract, chosen: set[int], by: User) -> None:
    items = contract.items.all()
    if not chosen <= {item.pk for item in items}:
        raise ValidationError({"indexed_item_ids": _("This item belongs to another contract.")})
    for item in items:
        if item.is_indexed != (item.pk in chosen):
            change_item(item=item, is_indexed=item.pk in chosen, by=by)


def _refuse_if_signed(contract: Contract) -> None:
    settled = Settlement.objects.filter(
        amendment__contract=contract, amendment__reversal=None, settles_recalculation=True
    )
    if contract.recalculations.filter(status=Status.AGREED).exists() or settled.exists():
        raise ValidationError(
            _("A signed amendment rests on this kind of clause. Reverse the amendment first.")
        )


def _describe_removal(*, contract: Contract, by: User) -> Description:
    clause = Clause.objects.filter(contract=contract).first()
    old = clause and [ClauseKind(clause.kind), clause.series]
    return Description(contract, [Change(gettext_lazy("price clause"), old, None)])


@priced_by_two(
    "indexation.remove-clause", gettext_lazy("Remove the price clause"), _describe_removal
)
@transaction.atomic
def remove_clause(*, contract: Contract, by: User) -> None:
    rows.authorise(by, contract)
    contract = lock_contract(contract)
    _refuse_if_signed(contract)
    if contract.recalculations.filter(status__in=OPEN).exists():
        raise ValidationError(_("A request is still open. Withdraw or reject it first."))
    if clause := Clause.objects.filter(contract=contract).first():
        _mind_orders(contract, clause.kind, None, by)
        sets_price(by)
        clause.delete()
        events.record(contract, "indexation.clause-removed", by=by)
        refresh_verdicts([contract.pk])
