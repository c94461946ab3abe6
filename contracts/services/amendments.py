from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contracts.models import Amendment, Contract, Rate, Reversal
from contracts.models.rate import typed_places
from contracts.selectors import current_value, last_amendment, latest_rates, settling_of
from contracts.selectors.domains import DOMAINS, Answer
from contracts.services import descriptions, rows
from contracts.services.accepted_limits import check_accepted
from contracts.services.approval import (
    role_to_change_prices,
)
from contracts.services.contracts import lock_contract, note_new_rates
from core import display, events
from core.approvals.guard import second_person
from core.models import Role, User


def role_to_type_in_amendment(user: User) -> Role:
    """A domain has its own approval, and typing an amendment in must not be a way round it."""
    return role_to_change_prices(user)


def _check_days(contract: Contract, signed_on: date, effective_on: date, domain: str) -> None:
    """Only a clause can make rates count from before the signing, so its domain checks that."""
    last = last_amendment(contract)
    if signed_on < contract.concluded_on:
        text, day = _("The contract was concluded only on %(day)s."), contract.concluded_on
    elif contract.ends_on and signed_on > contract.ends_on:
        text, day = _("The contract ended on %(day)s."), contract.ends_on
    elif last and signed_on < last.signed_on:
        text, day = _("The previous amendment was signed later, on %(day)s."), last.signed_on
    elif effective_on < (contract.concluded_on if domain else signed_on):
        raise ValidationError({"effective_on": _("New rates cannot apply before the signing.")})
    else:
        return
    raise ValidationError({"signed_on": text % {"day": display.day(day)}})


def _new_rate(amendment: Amendment, old: Rate, amount: Decimal) -> Rate:
    if old.starts_on > amendment.effective_on:
        text = _("“%(name)s” already has a rate from a later day, %(day)s.")
        values = {"name": old.item.name, "day": display.day(old.starts_on)}
        raise ValidationError({"effective_on": text % values})
    rate = Rate(
        organisation_id=amendment.organisation_id,
        amendment=amendment,
        item_id=old.item_id,
        amount=amount,
        places=old.places if amendment.domain else typed_places(amount),
        old_amount=old.amount,
        starts_on=amendment.effective_on,
    )
    try:
        rate.clean_fields(exclude=["organisation", "amendment", "item"])
    except ValidationError as error:
        raise ValidationError(f"{old.item.name}: {' '.join(error.messages)}") from None
    return rate


def _tell_domain(amendment: Amendment, answer: Answer | None, by: User) -> None:
    settling, _asked = settling_of(amendment.contract)
    if settling:
        settling.on_amendment(amendment, answer, by)
    elif answer and answer != Answer(settles_recalculation=False):
        text = _("This contract has no price clause, so there is no recalculation to settle.")
        raise ValidationError({"settles_recalculation": text})


def _is_typed_in_alone(*, by: User, domain: str, **_rest: object) -> bool:
    return not domain and by.organisation.requires_two_people


@second_person(
    "contracts.amend",
    gettext_lazy("Record an amendment"),
    describe=descriptions.new_amendment,
    when=_is_typed_in_alone,
)
@transaction.atomic
def apply_amendment(
    *,
    contract: Contract,
    signed_on: date,
    effective_on: date,
    rates: Mapping[int, Decimal],
    by: User,
    new_value: Decimal | None = None,
    note: str = "",
    domain: str = "",
    rates_version: int | None = None,
    settles_recalculation: bool | None = None,
    index_month: date | None = None,
    keeps_start: bool = False,
    ordered_value: Decimal | None = None,
) -> Amendment:
    """Record a signed amendment and its new rates, given by item id.

    `rates_version` is the contract's when the rates were worked out. If it has moved on since,
    nothing is applied, which is also what stops a second click.

    The last four are the `Answer` for one that is typed in. Without `settles_recalculation`
    nobody has said, and the contract's domain warns until somebody does.
    """
    rows.authorise(by, contract, role=Role.OFFICER if domain else role_to_type_in_amendment(by))
    contract = lock_contract(contract)
    if rates_version is not None and rates_version != contract.rates_version:
        raise ValidationError(
            _("The contract's rates have changed since this was prepared. Start from the new ones.")
        )
    _check_days(contract, signed_on, effective_on, domain)
    old = {rate.item_id: rate for rate in latest_rates(contract)}
    if not rates.keys() <= old.keys():
        raise ValidationError({"rates": _("This item belongs to another contract.")})
    if not rates and new_value is None:
        raise ValidationError(_("An amendment must change a rate or the contract's value."))
    if settles_recalculation is None and (index_month or keeps_start or ordered_value is not None):
        text = _("Say whether the amendment settles the recalculation.")
        raise ValidationError({"settles_recalculation": text})
    amendment = Amendment(
        organisation_id=contract.organisation_id,
        contract=contract,
        number=contract.amendments.count() + 1,
        domain=domain,
        signed_on=signed_on,
        effective_on=effective_on,
        old_value=current_value(contract),
        new_value=new_value,
        note=note,
        recorded_by=by,
    )
    rows.saved(amendment)
    new = [_new_rate(amendment, rate, rates[item]) for item, rate in old.items() if item in rates]
    Rate.objects.bulk_create(new, batch_size=2000)
    check_accepted(contract)
    note_new_rates(contract.pk)
    values = {"number": amendment.number, "signed_on": signed_on, "effective_on": effective_on}
    events.record(contract, "contracts.amended", by=by, **values)
    if not domain:
        answer = Answer(
            settles_recalculation=bool(settles_recalculation),
            index_month=index_month,
            keeps_start=keeps_start,
            ordered_value=ordered_value,
        )
        _tell_domain(amendment, None if settles_recalculation is None else answer, by)
    return amendment


@second_person(
    "contracts.reverse", gettext_lazy("Reverse the amendment"), describe=descriptions.reversal
)
@transaction.atomic
def reverse_amendment(*, amendment: Amendment, reason: str, by: User) -> Reversal:
    """Only the newest one that stands, since each later amendment started from its rates."""
    rows.authorise(by, amendment, role=Role.APPROVER)
    contract = lock_contract(amendment.contract)
    if Reversal.objects.filter(amendment=amendment).exists():
        raise ValidationError(_("This amendment has already been reversed."))
    if last_amendment(contract) != amendment:
        raise ValidationError(_("A later amendment builds on this one. Reverse that one first."))
    reversal = Reversal(
        organisation_id=contract.organisation_id,
        amendment_id=amendment.pk,
        reason=reason.strip(),
        recorded_by=by,
    )
    rows.saved(reversal)
    check_accepted(contract)
    note_new_rates(contract.pk)
    values = {"number": amendment.number, "reason": reversal.reason}
    events.record(contract, "contracts.reversed", by=by, **values)
    if (domain := DOMAINS.get(amendment.domain)) and domain.on_reversal:
        domain.on_reversal(amendment, by)
    if not amendment.domain and (settling := settling_of(contract)[0]):
        settling.on_reversal(amendment)
    return reversal
