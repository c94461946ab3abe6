"""Recording what the buyer has accepted. One that is wrong is deleted and entered again."""

from datetime import date
from decimal import Decimal

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contracts import selectors
from contracts.models import Acceptance, Contract, RateItem
from contracts.services import descriptions, rows
from contracts.services.accepted_limits import check_accepted
from contracts.services.approval import changes_price, priced_by_two
from contracts.services.contracts import lock_contract
from contracts.services.rates import free_code
from core import display, events
from core.models import User


@transaction.atomic
def record_acceptance(
    *,
    contract: Contract,
    accepted_on: date,
    by: User,
    item: RateItem | None = None,
    quantity: Decimal | None = None,
    amount: Decimal | None = None,
    reference: str = "",
) -> Acceptance:
    """A quantity of an item, an amount of a lump sum, or an amount of the whole contract.

    An amount is at the prices in force that day. Without a reference it takes the next number.
    """
    rows.authorise(by, contract, item)
    contract = lock_contract(contract)
    if item and item.contract_id != contract.pk:
        raise ValidationError({"item": _("This item belongs to another contract.")})
    taken = contract.acceptances.values_list("reference", flat=True)
    acceptance = Acceptance(
        organisation_id=contract.organisation_id,
        contract=contract,
        item=rows.locked(item) if item else only_lump_sum(contract),
        reference=reference or free_code(set(taken)),
        accepted_on=accepted_on,
        quantity=quantity,
        amount=amount,
    )
    acceptance.clean()
    _refuse_beside_orders(acceptance)
    _refuse_if_counted(acceptance, "accepted_on")
    rows.saved(acceptance)
    check_accepted(contract, "amount" if quantity is None else "quantity")
    _log(acceptance, "contracts.accepted", by)
    return acceptance


def only_lump_sum(contract: Contract) -> RateItem | None:
    """The line that an amount must be for, since the contract has no other."""
    items = list(contract.items.all()[:2])
    return items[0] if len(items) == 1 and items[0].is_lump_sum else None


def _refuse_beside_orders(acceptance: Acceptance) -> None:
    if (acceptance.item or acceptance.contract).orders.exists():
        text = _("There are orders, and a delivered order counts as accepted. Record its delivery.")
        raise ValidationError({"item": text})


def _refuse_if_counted(acceptance: Acceptance, field: str) -> None:
    worked_out = acceptance.contract.amendments.filter(reversal=None).exclude(domain="")
    if later := worked_out.filter(effective_on__gt=acceptance.accepted_on).first():
        text = _(
            "Amendment %(number)s rests on what was accepted before %(day)s. To change that, "
            "reverse the amendment first."
        )
        values = {"number": later.number, "day": display.day(later.effective_on)}
        raise ValidationError({field: text % values})


def _log(acceptance: Acceptance, code: str, by: User) -> None:
    contract = acceptance.contract
    value = selectors.priced_acceptances(contract.acceptances.all()).get(pk=acceptance.pk).value
    values = {"reference": acceptance.reference, "on": acceptance.accepted_on, "amount": value}
    events.record(contract, code, by=by, currency=contract.currency, **values)


@priced_by_two(
    "contracts.delete-acceptance",
    gettext_lazy("Delete an acceptance"),
    descriptions.deleted_acceptance,
)
@transaction.atomic
def delete_acceptance(*, acceptance: Acceptance, by: User) -> None:
    """What it covered is open to a recalculation again, so this counts as a change of price."""
    rows.authorise(by, acceptance)
    lock_contract(acceptance.contract)
    acceptance = rows.locked(acceptance)
    _refuse_if_counted(acceptance, NON_FIELD_ERRORS)
    changes_price(by)
    _log(acceptance, "contracts.acceptance-deleted", by)
    rows.delete(acceptance)
