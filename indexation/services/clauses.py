from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contracts.models import Contract, RateItem
from contracts.services import change_contract, change_item, lock_contract, rows
from contracts.services.approval import changes_price, priced_by_two, sets_price
from contracts.services.fields import ContractFields, ItemFields
from core import codec, events
from core.approvals.descriptions import Change, Description, edits
from core.models import User
from core.term_fields.differences import differences
from core.term_fields.labels import translated
from core.term_fields.rows import shown
from core.terms import Choice, Declared, Unit
from indexation.models import OPEN, Clause, Settlement, Status
from indexation.models.clause import COLUMNS
from indexation.rules.kinds import rule_of
from indexation.rules.terms import AnyTerms
from indexation.selectors.history import repriced_by_delivery
from indexation.services.certificates import follow_clause
from indexation.services.clause_fields import wanted_fields
from indexation.services.requests import discard_untouched
from indexation.services.verdicts import refresh_verdicts
from series.models import Series

# The value of one of the clause's `TERMS`, or of its kind's own. A month is given as a day of it.
TermValue = Decimal | int | bool | date | str | Mapping[str, Any] | Sequence[Any] | None


def _on_delivery(clause: Clause | None) -> bool:
    return clause is not None and clause.rule.prices_on_delivery(clause.terms)


def _mind_orders(
    contract: Contract, was_on_delivery: bool, clause: Clause | None, by: User
) -> None:
    """Some clauses price an order on its delivery, so a clause alone can reprice it."""
    if was_on_delivery == _on_delivery(clause):
        return
    if contract.recalculations.filter(status=Status.AGREED).exists():
        text = _("A signed amendment rests on this. Reverse the amendment first.")
        raise ValidationError({"applies_to": text})
    if by.organisation.asks_for_approval and repriced_by_delivery([contract.pk]):
        changes_price(by)


def _term_value(declared: Declared, value: Any) -> object:
    """In a form that each approver reads in their own language."""
    if isinstance(value, Choice):
        return translated(value.label)
    if isinstance(value, bool) and declared.term.answers:
        return translated(declared.term.answers[value])
    return shown(declared, value) if declared.term.unit is Unit.SHARE else value


def _own_term_edits(clause: Clause | None, fields: Mapping[str, Any]) -> list[Change]:
    """Each term on a line of its own, in place of the JSON that holds them."""
    rule = rule_of(fields["kind"])
    new = codec.restore(rule.terms_type, fields["own_terms"])
    old = clause.terms if clause and clause.kind == fields["kind"] else None
    said = {*COLUMNS, "own_terms", *(["series"] if rule.own_series(new) else [])}
    rest = {name: one for name, one in fields.items() if name not in said}
    return edits(clause or Clause(), rest, is_new=not clause) + [
        Change(
            list(one.labels), _term_value(one.declared, one.old), _term_value(one.declared, one.new)
        )
        for one in differences(old, new)
    ]


def _describe_terms(
    *,
    contract: Contract,
    by: User,
    preset: str | None,
    indexed_item_ids: Collection[int] | None,
    kind: str | None = None,
    series: Series | None = None,
    terms: AnyTerms | None = None,
    item_groups: Mapping[int, str] | None = None,
    facts: ContractFields | None = None,
    **adjusted: TermValue,
) -> Description:
    clause = Clause.objects.filter(contract=contract).first()
    given: dict[str, Any] = {"preset": preset, "kind": kind, "series": series, "terms": terms}
    fields = wanted_fields(clause, contract.organisation_id, adjusted=adjusted, **given)
    if "own_terms" in fields:
        changes = _own_term_edits(clause, fields)
    else:
        changes = edits(clause or Clause(), fields, is_new=not clause)
    changes += edits(contract, facts or {})
    for item, new in _item_changes(contract, indexed_item_ids, item_groups):
        changes += [replace(one, label=[item.name, one.label]) for one in edits(item, new)]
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
    item_groups: Mapping[int, str] | None = None,
    facts: ContractFields | None = None,
    **adjusted: TermValue,
) -> Clause:
    """Give the contract a clause, or change the one it has.

    `terms` are all the terms at once, and `adjusted` single ones on top of them. What is left out
    comes from the preset. With none named, a clause keeps its terms, and a new one, or one that
    changes its kind, takes the standard terms of its kind. `item_groups` is by the item's id, and
    `facts` are fields of the contract that the terms need.
    """
    rows.authorise(by, contract)
    contract = lock_contract(contract)
    clause = Clause.objects.filter(contract=contract).first()
    old_kind = clause.kind if clause else None
    given: dict[str, Any] = {"preset": preset, "kind": kind, "series": series, "terms": terms}
    fields = wanted_fields(clause, contract.organisation_id, adjusted=adjusted, **given)
    if facts:
        contract = change_contract(contract=contract, by=by, **facts)
    was_on_delivery = _on_delivery(clause)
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
    _mind_orders(contract, was_on_delivery, clause, by)
    follow_clause(contract)
    for item, new in _item_changes(contract, indexed_item_ids, item_groups):
        change_item(item=item, by=by, **new)
    if item_groups:
        _check_groups(clause, item_groups.values())
    refresh_verdicts([contract.pk])
    return clause


def _item_changes(
    contract: Contract, indexed: Collection[int] | None, groups: Mapping[int, str] | None
) -> Iterator[tuple[RateItem, ItemFields]]:
    if indexed is None and not groups:
        return
    items, groups, chosen = contract.items.all(), groups or {}, set(indexed or ())
    for name, ids in (("indexed_item_ids", chosen), ("item_groups", set(groups))):
        if not ids <= {item.pk for item in items}:
            raise ValidationError({name: _("This item belongs to another contract.")})
    for item in items:
        new: ItemFields = {}
        if indexed is not None and item.is_indexed != (item.pk in chosen):
            new["is_indexed"] = item.pk in chosen
        if groups.get(item.pk, item.group) != item.group:
            new["group"] = groups[item.pk]
        if new:
            yield item, new


def _check_groups(clause: Clause, names: Collection[str]) -> None:
    known = {"", *clause.rule.groups(clause.terms)}
    if unknown := [name for name in names if name not in known]:
        text = _("The clause has no group “%(name)s”.") % {"name": unknown[0]}
        raise ValidationError({"item_groups": text})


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
    discard_untouched(contract, by)
    if contract.recalculations.filter(status__in=OPEN).exists():
        raise ValidationError(_("A request is still open. Withdraw or reject it first."))
    if clause := Clause.objects.filter(contract=contract).first():
        _mind_orders(contract, _on_delivery(clause), None, by)
        sets_price(by)
        clause.delete()
        follow_clause(contract)
        events.record(contract, "indexation.clause-removed", by=by)
        refresh_verdicts([contract.pk])
