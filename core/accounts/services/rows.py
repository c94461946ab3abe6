"""Writing a user or an organisation."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from core import events
from core.models import Organisation, Role, User


def locked_organisation(by: User) -> Organisation:
    """Changes to one organisation's people take turns, so each sees who is really left."""
    organisation = Organisation.objects.select_for_update(no_key=True).get(pk=by.organisation_id)
    User.objects.get(pk=by.pk).require(Role.ADMINISTRATOR)
    return organisation


def locked_colleague(user: User, by: User) -> User:
    if user.organisation_id != by.organisation_id:
        raise PermissionDenied(_("This record belongs to another organisation."))
    user = User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if user.is_superuser and not by.is_superuser:
        raise PermissionDenied(_("Only a site administrator may change a site administrator."))
    return user


def save_unique(row: User | Organisation, field: str, only: list[str] | None = None) -> None:
    """A form's own check cannot see a twin that is being saved at the same moment."""
    try:
        with transaction.atomic():
            row.save(update_fields=only)
    except IntegrityError:
        model: Any = type(row)
        twins = model.objects.filter(**{f"{field}__iexact": getattr(row, field)})
        if not twins.exclude(pk=row.pk).exists():
            raise
        raise ValidationError({field: row.unique_error_message(model, [field])}) from None


def store(row: User | Organisation, values: Mapping[str, object], *, by: User | None) -> None:
    """Write and log those of the values that differ, and no other field."""
    if not (changed := [name for name, value in values.items() if getattr(row, name) != value]):
        return
    for name in changed:
        setattr(row, name, values[name])
    if isinstance(row, User):
        row.changed_by = by
    save_unique(row, "username" if isinstance(row, User) else "name", changed)
    events.record_change(row.organisation if isinstance(row, User) else row, row, changed, by=by)
