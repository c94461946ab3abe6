"""Log entries, alerts and the counts of the job."""

from django.utils.translation import gettext_lazy as _

from core.sentences import register

register(
    {
        "freight.factor-published": _("Published the %(name)s factor of %(month)s: %(percent)s."),
        "freight.factor-corrected": _(
            "Corrected the %(name)s factor of %(month)s to %(percent)s: %(reason)s"
        ),
        "freight.fuel-published": _("Set the fuel percentage of %(month)s: %(percent)s."),
        "freight.fuel-corrected": _(
            "Corrected the fuel percentage of %(month)s to %(percent)s: %(reason)s"
        ),
        "freight.tariff-set": _("Prices follow the freight scheme %(name)s."),
        "freight.band": _("Fuel, %%, for diesel from %(bound)s"),
        "freight.card-set": _("Rate card lines added or changed: %(count)s."),
        "freight.orders-imported": _("Transport orders imported: %(count)s."),
        "freight.alert.incomplete": _(
            "The %(currency)s factor of %(month)s lacks exchange rate tables. Months that lack "
            "some: %(count)s."
        ),
        "freight.alert.absurd": _(
            "The %(currency)s factor of %(month)s is out of all range. Check the base rate and "
            "its unit."
        ),
        "freight.alert.ready": _(
            "The %(currency)s factor of %(month)s is ready to publish. Months that are ready: "
            "%(count)s."
        ),
        "freight.alert.differs": _(
            "The %(currency)s factor of %(month)s was published as %(percent)s, and the stored "
            "tables give %(own_percent)s."
        ),
        "freight.alert.waiting": _(
            "Orders that wait for a factor or a fuel percentage: %(count)s, the first taken on "
            "%(first_on)s."
        ),
        "count.published_factors": _("published factors"),
        "count.priced_orders": _("priced orders"),
        "count.checked_invoices": _("checked invoices"),
    }
)
