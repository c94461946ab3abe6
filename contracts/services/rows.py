"""What every service does to a row: check whose it is, validate, save, delete."""

from collections.abc import Mapping
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import router
from django.db.models import Model, ProtectedError, QuerySet
from django.db.models.deletion import Collector
from django.utils.translation import gettext as _

from core import races
from core.models import Owned, Role, User

R = TypeVar("R", bound=Owned)


def authorise(by: User, *rows: object, role: Role = Role.OFFICER) -> None:
    """The user has the role, and whichever of `rows` has an organisation has theirs."""
    by.require(role)
    if any(
        getattr(row, "organisation_id", by.organisation_id) != by.organisation_id for row in rows
    ):
        raise PermissionDenied(_("This record belongs to another organisation."))


def locked(row: R) -> R:
    """The row as it now stands, held until the transaction ends."""
    rows: QuerySet[Any] = type(row)._default_manager.all()
    fresh: R | None = rows.select_for_update().filter(pk=row.pk).first()
    if fresh is None:
        raise ValidationError(_("Somebody has just deleted this record."))
    return fresh


def saved(row: R) -> R:
    races.save_checked(row, row.full_clean)
    return row


def update(row: Owned, fields: Mapping[str, Any]) -> list[str]:
    """Save the fields, and name those that changed."""
    before = {name: getattr(row, name) for name in fields}
    for name, value in fields.items():
        setattr(row, name, value)
    saved(row)
    return [name for name in fields if getattr(row, name) != before[name]]


def delete(row: Owned) -> None:
    try:
        row.delete()
    except ProtectedError as error:
        raise ValidationError(_used_by(error)) from None


def why_kept(row: Model) -> str:
    """What `delete` would refuse with. Empty if no other record is in the way."""
    try:
        Collector(using=router.db_for_write(type(row))).collect([row])
    except ProtectedError as error:
        return _used_by(error)
    return ""


def _used_by(error: ProtectedError) -> str:
    kinds = sorted({str(user._meta.verbose_name_plural) for user in error.protected_objects})
    text = _("This cannot be deleted, because other records use it: %(kinds)s.")
    return text % {"kinds": ", ".join(kinds)}
