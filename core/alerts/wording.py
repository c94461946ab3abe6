from django.utils.translation import gettext_lazy as _

from core.sentences import register

register(
    {
        "alerts.assigned": _("Assigned the alert to %(name)s."),
        "alerts.unassigned": _("Left the alert unassigned."),
        "alerts.snoozed": _("Snoozed the alert until %(until_on)s."),
        "alerts.dismissed": _("Dismissed the alert: %(reason)s"),
        "alerts.restored": _("Brought the alert back."),
        "count.raised": _("alerts raised"),
        "count.closed": _("alerts closed"),
        "count.digests": _("digests sent"),
    }
)
