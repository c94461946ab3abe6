from collections.abc import Collection
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from contracts.models import Contract
from contracts.services import change_item, lock_contract, rows
from core import events
from core.models import User
from indexation.models import OPEN, Clause, Status
from indexation.presets import PRESETS
from indexation.services.verdicts import refresh_verdicts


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
    if not preset and (clause is None or fields.get("kind", old_kind) != old_kind):
        preset = fields.get("kind", "index-ratio")
    if preset and preset not in PRESETS:
        raise ValidationError({"preset": _("There is no such kind of clause.")})
    fields = (PRESETS[preset].fields() if preset else {}) | fields
    if clause is None:
        clause = Clause(organisation_id=contract.organisation_id, contract=contract, **fields)
        rows.saved(clause)
        events.record(contract, "indexation.clause-added", by=by, series=clause.series.code)
    else:
        if fields.get("kind", old_kind) != old_kind:
            _refuse_if_signed(contract)
        events.record_change(contract, clause, rows.update(clause, fields), by=by)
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
    if contract.recalculations.filter(status=Status.AGREED).exists():
        raise ValidationError(
            _("A signed amendment rests on this kind of clause. Reverse the amendment first.")
        )


@transaction.atomic
def remove_clause(*, contract: Contract, by: User) -> None:
    rows.authorise(by, contract)
    contract = lock_contract(contract)
    _refuse_if_signed(contract)
    if contract.recalculations.filter(status__in=OPEN).exists():
        raise ValidationError(_("A request is still open. Withdraw or reject it first."))
    if Clause.objects.filter(contract=contract).delete()[0]:
        events.record(contract, "indexation.clause-removed", by=by)
        refresh_verdicts([contract.pk])
