"""Who may touch a price.

A service says what it is doing, under its lock, by calling `sets_price` or `changes_price`. It is
decorated with `priced_by_two`, or runs inside an import, so that a second person is asked where
the organisation requires one.
"""

from collections.abc import Callable, Collection
from typing import ParamSpec, TypeVar

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import models
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from contracts.models import Contract
from core.approvals.descriptions import Description
from core.approvals.guard import note_need, second_person
from core.models import Role, User

P = ParamSpec("P")
R = TypeVar("R")


class ApproverNeeded(ValidationError, PermissionDenied):
    """A lack of rights that depends on what was typed, so a form shows it and keeps the input."""

    def __str__(self) -> str:
        return " ".join(dict.fromkeys(self.messages))


def role_to_change_prices(user: User) -> Role:
    """Where two people are required an officer may propose, since an approver then decides."""
    organisation = user.organisation
    is_alone = organisation.requires_approval and not organisation.requires_two_people
    return Role.APPROVER if is_alone else Role.OFFICER


def sets_price(by: User) -> None:
    """For a price, or a figure behind one, where there was none."""
    if by.organisation.requires_two_people:
        note_need()


def changes_price(by: User, fields: Collection[str] = ()) -> None:
    """For anything that alters or takes away a price that stands. A refusal names `fields`."""
    if not by.has_role(role_to_change_prices(by)):
        text = _("This affects an agreed price, and your organisation leaves that to an approver.")
        raise ApproverNeeded(dict.fromkeys(fields, text) or text)
    sets_price(by)


def priced_by_two(
    key: str, title: StrOrPromise, describe: Callable[..., Description]
) -> Callable[[Callable[P, R]], Callable[P, R]]:
    return second_person(key, title, describe=describe, only_if_noted=True)


def in_use(contract_ids: Collection[int]) -> set[int]:
    """Those with an order, an amendment or anything else that keeps a contract from deletion."""
    used = models.Q(pk__in=[])
    for link in Contract._meta.related_objects:
        if link.on_delete is models.PROTECT:
            users = link.field.model._base_manager
            used |= models.Q(
                models.Exists(users.filter(**{link.field.name: models.OuterRef("pk")}))
            )
    return set(Contract.objects.filter(used, pk__in=contract_ids).values_list("pk", flat=True))


def adds_price(contract: Contract, by: User) -> None:
    """A new item or lane is a first rate, until the contract is in use."""
    if by.organisation.asks_for_approval:
        (changes_price if in_use([contract.pk]) else sets_price)(by)


def reassigns_prices(contract: Contract, by: User) -> None:
    """The amounts stay, but they come to stand for another thing or another party."""
    if by.organisation.requires_two_people and _has_prices(contract):
        note_need()


def _has_prices(contract: Contract) -> bool:
    return contract.items.exists() or bool(in_use([contract.pk]))


def changes_terms(contract: Contract, by: User, fields: Collection[str] = ()) -> None:
    """What a contract's prices rest on is free to correct until it has any."""
    if by.organisation.asks_for_approval and _has_prices(contract):
        changes_price(by, fields)
