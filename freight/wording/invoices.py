"""What the check of an invoice line found."""

from django.utils.translation import gettext_lazy as _

from core.sentences import register

register(
    {
        "freight.cause.wrong-base": _("The base price was taken as %(billed)s, not %(agreed)s."),
        "freight.cause.unknown": _("No usual mistake explains the difference."),
        "freight.cause.duplicate": _("This order is billed already, in invoice %(number)s."),
        "freight.line.credited": _("Line %(position)s credits it, so nothing is claimed."),
        "freight.line.no-order": _("No stored order has this number."),
        "freight.line.no-day": _("The line does not say when the order was taken."),
        "freight.line.own-base": _("The base price is the invoice's own, and is not checked."),
    }
)
