from django.utils.translation import gettext_lazy as _

from core.accounts import selectors
from core.accounts.models import Letter
from core.models import Role, User
from core.navigation import LINKS, PANELS, Link, Panel

SHOWN = 5


def _own_account(user: User) -> dict[str, object] | None:
    unread = list(user.notices.filter(read_at=None)[: SHOWN + 1])
    if not unread and not user.offered_email:
        return None
    return {"notices": unread[:SHOWN], "has_more": len(unread) > SHOWN}


def _waiting_for(user: User) -> dict[str, object] | None:
    colleagues = {"user__organisation": user.organisation_id}
    found: dict[str, object] = {}
    if user.is_approver and user.organisation.requires_two_people:
        invitations = selectors.open_invitations().filter(code_digest="", **colleagues)
        found["invitations"] = invitations.exclude(link_given_to=user)
    if user.is_administrator:
        found["lost"] = selectors.lost_devices().filter(**colleagues).exclude(user=user)
        found["unsent"] = Letter.objects.filter(has_failed=True, **colleagues).count()
    if user.is_superuser:
        found["successions"] = selectors.successions()
    return found if any(found.values()) else None


LINKS.add("notices", Link(_("Changes to my account"), "account_notices", "account", 22))
LINKS.add(
    "site-administrators",
    Link(_("Site administrators"), "site-administrators", "account", 72, Role.ADMINISTRATOR),
)
PANELS.add("own-account", Panel("accounts/own_panel.html", _own_account, order=1))
PANELS.add("colleagues", Panel("accounts/colleagues_panel.html", _waiting_for, order=2))
