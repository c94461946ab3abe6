from django.utils.translation import gettext_lazy as _

from core.alerts.models import State
from core.alerts.selectors import addressed_to, in_state
from core.models import User
from core.navigation import LINKS, PANELS, Link, Panel

SHOWN = 5


def _panel(user: User) -> dict[str, object] | None:
    """The user's own alerts come first, then the most pressing of the others."""
    alerts = in_state(addressed_to(user), State.OPEN).select_related("assignee")
    shown = list(alerts.filter(assignee=user)[:SHOWN])
    if len(shown) < SHOWN:
        shown += alerts.exclude(assignee=user)[: SHOWN - len(shown)]
    return {"alerts": shown, "count": alerts.count()} if shown else None


LINKS.add("alerts", Link(_("Alerts"), "alerts:open", order=10))
LINKS.add("subscription", Link(_("Email and calendar"), "alerts:subscription", "account", 30))
PANELS.add("alerts", Panel("alerts/panel.html", _panel, order=40))
