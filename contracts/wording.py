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
        "contracts.accepted": _(
            "Recorded acceptance %(reference)s of %(on)s, for %(amount)s %(currency)s."
        ),
        "contracts.acceptance-deleted": _(
            "Deleted acceptance %(reference)s of %(on)s, for %(amount)s %(currency)s."
        ),
        "contracts.amended": _(
            "Recorded amendment %(number)s, signed on %(signed_on)s. "
            "It applies from %(effective_on)s."
        ),
        "contracts.rates-imported": _("Imported rates from a file."),
        "contracts.orders-imported": _("Imported orders from a file."),
        "contracts.no-rate": _("The item has no rate on %(on)s."),
        "contracts.agreed-rate": _(
            "The contract sets a rate of %(amount)s %(currency)s from %(starts_on)s."
        ),
        "contracts.amended-rate": _(
            "Amendment %(number)s, signed on %(signed_on)s, changed the rate from "
            "%(old_amount)s to %(amount)s %(currency)s, starting on %(starts_on)s."
        ),
        "contracts.reversed-rate": _(
            "Amendment %(number)s was reversed, so its rate of %(amount)s %(currency)s "
            "does not count: %(reason)s"
        ),
        "contracts.next-rate": _(
            "A rate of %(amount)s %(currency)s applies only from %(starts_on)s."
        ),
        "contracts.after-the-end": _("The contract ended earlier, on %(ends_on)s."),
        "contracts.priced-when-ordered": _("The day of the order, %(on)s, decides its rate."),
        "contracts.priced-when-delivered": _("The day of delivery, %(on)s, decides its rate."),
        "contracts.waits-for-delivery": _(
            "The day of delivery decides the rate, so the order has no price until it is delivered."
        ),
        "contracts.delivered-late": _(
            "The supplier was late after %(due_on)s, so no later rise applies. "
            "The rate is %(rate)s."
        ),
        "contracts.order-amount": _(
            "%(quantity)s × %(rate)s = %(amount)s %(currency)s without VAT, rounded to cents."
        ),
        "contracts.reversed": _("Reversed amendment %(number)s: %(reason)s"),
    }
)
