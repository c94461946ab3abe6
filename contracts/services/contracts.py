from datetime import date
from functools import partial
from typing import Literal, Unpack

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contracts.models import Contract, Rate, Side
from contracts.selectors.domains import DOMAINS
from contracts.services import descriptions, rows
from contracts.services.accepted_limits import check_accepted
from contracts.services.approval import (
    changes_terms,
    priced_by_two,
    reassigns_prices,
)
from contracts.services.fields import ContractFields
from contracts.services.parties import create_party
from core import events
from core.models import User

# An amendment was worked out from these, and its document states them.
FIXED_BY_AN_AMENDMENT = ("concluded_on", "in_force_on", "currency", "value")
# These decide what is paid or when, and other systems ask for a rate by the contract's number.
PRICE_TERMS = (*FIXED_BY_AN_AMENDMENT, "tender_on", "ends_on", "due_on", "vat_percent", "number")


def lock_contract(contract: Contract) -> Contract:
    """The contract as it now stands. Whatever changes its rates waits for this transaction."""
    return rows.locked(contract)


def note_new_rates(*contract_ids: int) -> None:
    Contract.objects.filter(pk__in=contract_ids).update(rates_version=F("rates_version") + 1)


def _add_parties(fields: ContractFields, by: User) -> None:
    """A party that is not saved yet is added with its contract, as one action."""
    sides: tuple[Literal["buyer", "seller"], ...] = ("buyer", "seller")
    for side in sides:
        if (party := fields.get(side)) and party.pk is None:
            fields[side] = create_party(name=party.name, by=by)


@transaction.atomic
def create_contract(*, by: User, **fields: Unpack[ContractFields]) -> Contract:
    _add_parties(fields, by)
    rows.authorise(by, *fields.values())
    contract = rows.saved(Contract(organisation_id=by.organisation_id, **fields))
    events.record(contract, "contracts.created", by=by, number=contract.number)
    return contract


@priced_by_two(
    "contracts.change-contract",
    gettext_lazy("Change a contract's terms"),
    descriptions.changed_contract,
)
@transaction.atomic
def change_contract(*, contract: Contract, by: User, **fields: Unpack[ContractFields]) -> Contract:
    _add_parties(fields, by)
    rows.authorise(by, contract, *fields.values())
    contract = lock_contract(contract)
    concluded_on = contract.concluded_on
    if contract.in_force_on == concluded_on == fields.get("in_force_on", concluded_on):
        fields["in_force_on"] = fields.get("concluded_on", concluded_on)
    changed = rows.update(contract, fields)
    if {"concluded_on", "in_force_on"} <= {
        *changed
    } and contract.in_force_on == contract.concluded_on:
        changed.remove("in_force_on")  # it only followed
    if fixed := [name for name in changed if name in FIXED_BY_AN_AMENDMENT]:
        if contract.amendments.filter(reversal=None).exists():
            text = _("A signed amendment rests on this. Reverse the amendment first.")
            raise ValidationError(dict.fromkeys(fixed, text))
        note_new_rates(contract.pk)
    for domain in DOMAINS.values():
        if domain.on_change:
            domain.on_change(contract, changed)
    if terms := [name for name in changed if name in PRICE_TERMS]:
        changes_terms(contract, by, terms)
    if set(Side.values).intersection(changed):
        reassigns_prices(contract, by)
    if "concluded_on" in changed:
        _move_first_rates(contract, concluded_on)
    if "value" in changed:
        check_accepted(contract, "value")
    last = contract.ends_on
    if "ends_on" in changed and last and contract.orders.filter(ordered_on__gt=last).exists():
        raise ValidationError({"ends_on": _("The contract has orders after this day.")})
    events.record_change(contract, contract, changed, by=by)
    return contract


def _move_first_rates(contract: Contract, old_day: date) -> None:
    day = contract.concluded_on
    typed = Rate.objects.filter(item__contract=contract, amendment=None)
    if (
        contract.orders.filter(ordered_on__lt=day).exists()
        or typed.filter(starts_on__gt=old_day, starts_on__lte=day).exists()
    ):
        text = _("The contract has orders or changes of rate before this day.")
        raise ValidationError({"concluded_on": text})
    if contract.acceptances.filter(accepted_on__lt=day).exists():
        raise ValidationError({"concluded_on": _("The contract has acceptances before this day.")})
    typed.filter(starts_on=old_day).update(starts_on=day)


@priced_by_two(
    "contracts.delete-contract", gettext_lazy("Delete a contract"), descriptions.deleted_contract
)
@transaction.atomic
def delete_contract(*, contract: Contract, by: User) -> None:
    """For one entered by mistake. Orders and amendments keep a contract from being deleted."""
    rows.authorise(by, contract)
    contract = lock_contract(contract)
    changes_terms(contract, by)
    for domain in DOMAINS.values():
        if domain.on_deletion:
            domain.on_deletion(contract, by)
    for attachment in contract.attachments.all():
        transaction.on_commit(partial(attachment.file.delete, save=False))
    events.record(contract, "core.deleted", by=by, name=contract.number)
    rows.delete(contract)
