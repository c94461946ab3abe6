"""An organisation's own settings."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core.accounts import selectors
from core.accounts.services import rows
from core.approvals.descriptions import Description, edits
from core.approvals.guard import second_person
from core.models import Organisation, User


def _loosens(*, values: Mapping[str, Any], by: User) -> bool:
    now = rows.locked_organisation(by)
    return now.requires_two_people and any(
        getattr(now, name) and not values.get(name, True)
        for name in ("requires_two_people", "requires_second_factor")
    )


def _describe(*, values: Mapping[str, Any], by: User) -> Description:
    organisation = Organisation.objects.get(pk=by.organisation_id)
    return Description(organisation, edits(organisation, values))


@transaction.atomic
@second_person(
    "accounts.change-settings",
    _("Change the organisation's settings"),
    describe=_describe,
    when=_loosens,
)
def change(*, values: Mapping[str, Any], by: User) -> None:
    organisation = rows.locked_organisation(by)
    turns_on = values.get("requires_two_people") and not organisation.requires_two_people
    if turns_on and selectors.deciders(organisation.pk).count() < 2:
        text = _("First add another approver or administrator, and let them sign in.")
        raise ValidationError({"requires_two_people": text})
    rows.store(organisation, values, by=by)
