from django.utils.translation import gettext_lazy as _

from core.approvals.selectors import waiting_for
from core.models import User
from core.navigation import LINKS, PANELS, Link, Panel

SHOWN = 5


def _panel(user: User) -> dict[str, object] | None:
    shown = list(waiting_for(user).order_by("pk")[:SHOWN]) if user.is_approver else []
    return {"proposals": shown} if shown else None


LINKS.add("approvals", Link(_("Approvals"), "approvals:list", "account", 65))
PANELS.add("approvals", Panel("approvals/panel.html", _panel, order=5))
