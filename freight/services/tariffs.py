from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contracts.models import Contract
from contracts.services import lock_contract, rows
from contracts.services.approval import (
    adds_price,
    changes_price,
    priced_by_two,
)
from core import events
from core.models import User
from freight.models import Scheme, Tariff
from freight.services import descriptions
from freight.services.freezing import preset_terms
from freight.services.locks import lock_scheme, lock_scheme_of
from freight.services.refreshing import follow_up


def _require_unused(contract: Contract) -> None:
    lock_scheme_of(contract)
    if contract.transport_orders.exists() or contract.freight_invoices.exists():
        raise ValidationError(_("The contract has orders or invoices under its present scheme."))


@priced_by_two(
    "freight.set-tariff", gettext_lazy("Put a contract under a freight scheme"), descriptions.tariff
)
@transaction.atomic
def set_tariff(*, contract: Contract, scheme: Scheme, by: User) -> Tariff:
    rows.authorise(by, contract, scheme)
    scheme, contract = lock_scheme(scheme.pk), lock_contract(contract)
    tariff = Tariff.objects.filter(contract=contract).first()
    if tariff and tariff.scheme_id == scheme.pk:
        return tariff
    if tariff:
        _require_unused(contract)
        changes_price(by)
    else:
        adds_price(contract, by)
    tariff = tariff or Tariff(organisation_id=contract.organisation_id, contract=contract)
    tariff.scheme = scheme
    tariff.save()
    preset_terms(scheme, contract.currency)
    events.record(contract, "freight.tariff-set", by=by, name=scheme.name)
    follow_up(scheme)
    return tariff


@priced_by_two(
    "freight.remove-tariff",
    gettext_lazy("Take a contract out of its freight scheme"),
    descriptions.removed_tariff,
)
@transaction.atomic
def remove_tariff(*, tariff: Tariff, by: User) -> None:
    """The rate card stays, as the contract's rate table."""
    rows.authorise(by, tariff)
    _require_unused(tariff.contract)
    changes_price(by)
    events.record(tariff.contract, "core.deleted", by=by, name=tariff.scheme.name)
    tariff.delete()
