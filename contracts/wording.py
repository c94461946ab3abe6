from django.utils.translation import gettext_lazy as _

from core.sentences import register

register(
    {
        "contracts.created": _("Entered contract %(number)s."),
        "contracts.file-attached": _("Attached the file %(name)s."),
        "contracts.item-added": _("Added “%(name)s” at a rate of %(amount)s."),
        "contracts.rate-set": _("Set the rate of “%(name)s” to %(amount)s from %(starts_on)s."),
        "contracts.rate-deleted": _("Deleted the rate of “%(name)s” that applied from %(on)s."),
        "contracts.order-recorded": _("Recorded order %(reference)s for “%(name)s”."),
        "contracts.order-deleted": _("Deleted order %(reference)s."),
        "contracts.amended": _(
            "Recorded amendment %(number)s, signed on %(signed_on)s. "
            "It applies from %(effective_on)s."
        ),
        "contracts.reversed": _("Reversed amendment %(number)s: %(reason)s"),
    }
)
