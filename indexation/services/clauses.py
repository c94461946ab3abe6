from collections.abc import Collection, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contracts.models import Contract
from contracts.services import change_item, lock_contract, rows
from contracts.services.approval import changes_price, priced_by_two, sets_price
from core import codec, events
from core.approvals.descriptions import Change, Description, edits
from core.models import User
from core.term_fields.labels import translated
from core.term_fields.rows import shown
from core.terms import terms_of
from indexation.models import OPEN, Clause, Settlement, Status
from indexation.models.clause import COLUMNS, fields_for
from indexation.rules.kinds import KINDS, rule_of
from indexation.rules.terms import AnyTerms
from indexation.selectors.history import repriced_by_delivery
from indexation.selectors.presets import DEFAULT_PRESET, PRESETS
from indexation.services.certificates import follow_clause
from indexation.services.verdicts import refresh_verdicts
from series.models import Series

# The value of one of the clause's `TERMS`. A month is given as a day of it.
TermValue = Decimal | int | bool | date | str | None


def _wanted(
    clause: Clause | None,
    preset: str | None,
    kind: str | None,
    series: Series | None,
    terms: AnyTerms | None,
    adjusted: Mapping[str, TermValue],
) -> dict[str, Any]:
    """The values of the clause's fields that are to be set."""
    fields = fields_for(terms) if terms else {}
    if kind and fields.setdefault("kind", kind) != kind:
        raise ValueError(f"these are not the terms of {kind!r}")
    fields |= {"series": series} if series else {}
    if not preset and (clause is None or fields.get("kind", clause.kind) != clause.kind):
        preset = fields.get("kind", DEFAULT_PRESET)
    if preset and preset not in PRESETS:
        raise ValidationError({"preset": _("There is no such kind of clause.")})
    fields = (PRESETS[preset].fields() if preset else {}) | fields
    kind = fields.get("kind", clause.kind if clause else None)
    if kind not in KINDS:
        raise ValidationError({"kind": _("There is no such kind of clause.")})
    check_adjustable(kind, adjusted)
    return fields | dict(adjusted)


def check_adjustable(kind: str, names: Collection[str]) -> None:
    """A kind without columns would never read one."""
    if not rule_of(kind).columns and (unread := [name for name in names if name in COLUMNS]):
        raise ValidationError(dict.fromkeys(unread, _("This kind of clause has no such term.")))


def _on_delivery(kind: str | None) -> bool:
    return kind is not None and rule_of(kind).prices_on_delivery


def _mind_orders(contract: Contract, old_kind: str | None, new_kind: str | None, by: User) -> None:
    """Some kinds price an order on its delivery, so a clause alone can reprice it."""
    flips = _on_delivery(old_kind) != _on_delivery(new_kind)
    if flips and by.organisation.asks_for_approval and repriced_by_delivery([contract.pk]):
        changes_price(by)


def _own_term_edits(clause: Clause | None, fields: Mapping[str, Any]) -> list[Change]:
    """Each term on a line of its own, in place of the JSON that holds them."""
    new = codec.restore(rule_of(fields["kind"]).terms_type, fields["own_terms"])
    old = clause.terms if clause and clause.kind == fields["kind"] else None
    rest = {name: one for name, one in fields.items() if name not in (*COLUMNS, "own_terms")}
    changes = edits(clause or Clause(), rest, is_new=not clause)
    terms_type: type = type(new)
    for name, declared in terms_of(terms_type).items():
        was, now = getattr(old, name, None), getattr(new, name)
        if was != now:
            label = translated(declared.term.label)
            changes.append(Change(label, shown(declared, was), shown(declared, now)))
    return changes


def _describe_terms(
    *,
    contract: Contract,
    by: User,
    preset: str | None,
    indexed_item_ids: Collection[int] | None,
    kind: str | None = None,
    series: Series | None = None,
    terms: AnyTerms | None = None,
    **adjusted: TermValue,
) -> Description:
    clause = Clause.objects.filter(contract=contract).first()
    fields = _wanted(clause, preset, kind, series, terms, adjusted)
    if "own_terms" in fields:
        changes = _own_term_edits(clause, fields)
    else:
        changes = edits(clause or Clause(), fields, is_new=not clause)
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
    terms: AnyTerms | None = None,
    series: Series | None = None,
    kind: str | None = None,
    indexed_item_ids: Collection[int] | None = None,
    **adjusted: TermValue,
) -> Clause:
    """Give the contract a clause, or change the one it has.

    `terms` are all the terms at once, and `adjusted` single ones on top of them. What is left out
    comes from the preset. With none named, a clause keeps its terms, and a new one, or one that
    changes its kind, takes the standard terms of its kind.
    """
    rows.authorise(by, contract)
    contract = lock_contract(contract)
    clause = Clause.objects.filter(contract=contract).first()
    old_kind = clause.kind if clause else None
    fields = _wanted(clause, preset, kind, series, terms, adjusted)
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
    follow_clause(contract)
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
    old = clause and [translated(clause.rule.label), clause.series]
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
        follow_clause(contract)
        events.record(contract, "indexation.clause-removed", by=by)
        refresh_verdicts([contract.pk])
