"""The steps of a factor, a fuel percentage and a price."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from core.sentences import register

register(
    {
        "freight.rate.ask": _("selling rates"),
        "freight.rate.mid": _("mid rates"),
        "freight.month": _(
            "The order was taken on %(ordered_on)s, so the factor of %(month)s applies."
        ),
        "freight.base-rate.stated": _(
            "The base rate (BR) of %(currency)s is %(base_rate)s, as the procedure gives it."
        ),
        "freight.base-rate.entered": _(
            "The base rate (BR) of %(currency)s is %(base_rate)s, as the carrier has set it."
        ),
        "freight.base-rate.averaged": _(
            "The base rate (BR) of %(currency)s is the average of 2007 (%(rate_label)s): "
            "%(total)s ÷ %(count)s = %(average)s."
        ),
        "freight.base-rate.missing": _(
            "The base rate (BR) of %(currency)s is the average of 2007, whose tables are not all "
            "stored (missing: %(count)s, the first on %(first_on)s). Import them, or enter the "
            "base rate."
        ),
        "freight.tables-missing": ngettext_lazy(
            "%(month)s lacks %(count)s table of %(currency)s: %(missing_on)s.",
            "%(month)s lacks %(count)s tables of %(currency)s: %(missing_on)s.",
            "count",
        ),
        "freight.monthly-rate": _(
            "The monthly rate (MR) of %(currency)s is the average of %(month)s (%(rate_label)s): "
            "%(total)s ÷ %(count)s = %(average)s."
        ),
        "freight.monthly-rate.so-far": _(
            "For a forecast only, the days that have a table (%(rate_label)s) give a monthly rate "
            "(MR) of %(total)s ÷ %(count)s = %(average)s."
        ),
        "freight.caf": _(
            "CAF = (BR − MR) × F ÷ BR = (%(base_rate)s − %(monthly_rate)s) × "
            "%(cost_share_percent)s ÷ %(base_rate)s = %(caf_percent)s."
        ),
        "freight.caf.floored": _("This scheme's factor is never negative, so it is zero."),
        "freight.exempt.zloty": _("A price in złoty has no currency adjustment."),
        "freight.exempt.domestic": _("Domestic carriage has no currency adjustment."),
        "freight.exempt.too-early": _(
            "The currency adjustment applies only to orders taken after %(start_on)s."
        ),
        "freight.warning.mixed-rates": _(
            "The procedure's base rate is an average of selling rates, and here it is compared "
            "with mid rates. Check the carrier's own base rate."
        ),
        "freight.warning.below-zero": _(
            "The adjustments take the price below zero. Check the base rate and its unit."
        ),
        "freight.fuel.no-price": _("The diesel prices of %(month)s are not all stored yet."),
        "freight.fuel.diesel": ngettext_lazy(
            "Diesel cost %(price)s in %(month)s, from %(count)s stored price.",
            "Diesel cost %(price)s in %(month)s, the mean of %(count)s stored prices.",
            "count",
        ),
        "freight.fuel.no-band": _("No band of the table starts at or below that price."),
        "freight.fuel.band": _("That is in the band from %(bound)s, which gives %(percent)s."),
        "freight.fuel.steps": _(
            "Whole steps of %(size)s from the base price of %(base_price)s: %(steps)s. At "
            "%(step_percent)s each, they give %(percent)s."
        ),
        "freight.fuel.share": _(
            "Its relative change from the base price of %(base_price)s, times fuel's share of "
            "%(share_percent)s, gives %(percent)s."
        ),
        "freight.fuel.floored": _(
            "This scheme's fuel adjustment is never negative, so it is zero."
        ),
        "freight.reading.calendar-days": _(
            "Every calendar day counts, and a day without a table takes the last table before it. "
            "NBP averages its own monthly mid rates this way."
        ),
        "freight.reading.tables": _("Each table counts once, and days off do not count."),
        "freight.reading.rate-rounding": _(
            "The average is rounded to 4 decimals of the unit that NBP quotes, which is 100 for "
            "the forint and the yen."
        ),
        "freight.reading.caf-rounding": _(
            "The percentage is rounded to 2 decimals, and that rounded figure is applied."
        ),
        "freight.reading.whole-steps": _("Only a whole step counts, upwards or downwards."),
        "freight.reading.fuel-rounding": _("The fuel percentage is rounded to 2 decimals."),
    }
)
