from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from core.models import Role, User


def may_write(user: User, organisation_id: int | None, role: Role = Role.OFFICER) -> bool:
    """Official figures reach every organisation, so only the site's administrator writes them."""
    if organisation_id is None:
        return user.is_active and user.is_superuser
    return organisation_id == user.organisation_id and user.has_role(role)


def require_writer(by: User | None, organisation_id: int | None, role: Role = Role.OFFICER) -> None:
    """`by` is None for a command or a scheduled pull."""
    if by is None or may_write(by, organisation_id, role):
        return
    if organisation_id == by.organisation_id:
        by.require(role)
    raise PermissionDenied(
        _(
            "Official series are shared by all organisations, so only the site's administrator "
            "changes them. You can keep a series of your own."
        )
    )
