"""Where a base price comes from, and why an order is refused."""

from django.utils.translation import gettext_lazy as _

from core.sentences import register
from freight.models.tariff import BASES

register({f"freight.basis.{basis}": label for basis, label in BASES})
register(
    {
        "freight.card.agreed": _("The base price was agreed as %(amount)s."),
        "freight.card.weight": _(
            "%(quantity)s kg is in the rate card's break from %(bound)s kg: %(units)s × %(rate)s "
            "(%(basis_label)s) = %(amount)s."
        ),
        "freight.card.pallets": _(
            "Pallets: %(quantity)s, which is in the rate card's break from %(bound)s: %(units)s × "
            "%(rate)s (%(basis_label)s) = %(amount)s."
        ),
        "freight.card.full-load": _("The rate card gives %(amount)s for a full load."),
        "freight.card.minimum": _("The minimum charge of %(amount)s applies."),
        "freight.card.no-quantity": _("Give the weight or the pallets, or mark a full load."),
        "freight.card.no-break": _("No break of this lane covers the shipment."),
        "freight.card.no-price": _("Give a base price, or a lane of the contract's rate card."),
        "freight.card.no-lane": _("The rate card has no lane %(lane_name)s on %(on)s."),
        "freight.card.absurd": _("The base price would be %(amount)s, which is too large."),
        "freight.reading.pallets-first": _(
            "A shipment is priced by its pallets where the lane has a break for them, and "
            "otherwise by weight."
        ),
        "freight.order.too-early": _("The contract was concluded only on %(on)s."),
        "freight.order.too-late": _("The contract ended on %(on)s."),
    }
)
