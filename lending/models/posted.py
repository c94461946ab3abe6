"""What posting writes. A later replay that finds otherwise adds a correction beside it."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import display
from core.models import AppendOnly, Owned
from lending.models import labels
from lending.models.columns import money
from lending.models.event import FacilityEvent
from lending.models.facility import Facility


class Posted(Owned, AppendOnly):
    on = models.DateField(_("date"))
    booked_on = models.DateField(_("booked on"))
    is_correction = models.BooleanField(_("correction"), default=False)
    # The event whose booking led to a correction. With none, terms, a figure or a rule changed.
    cause = models.ForeignKey(
        FacilityEvent,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("cause"),
        db_index=False,
    )

    class Meta:
        abstract = True


class PostedDue(Posted):
    """What is owed under a key is the sum of its rows, so a correction may be negative."""

    facility = models.ForeignKey(
        Facility, models.PROTECT, related_name="dues", verbose_name=_("facility"), db_index=False
    )
    key = models.CharField(max_length=200)
    kind = models.CharField(_("kind"), max_length=30, choices=labels.KINDS)
    amount = money(_("amount"))
    # The correction comes from the first replay under a later version of the rules.
    by_corrected_rule = models.BooleanField(
        _("by a corrected rule"), default=False, db_default=False
    )
    currency = models.CharField(_("currency"), max_length=3)

    class Meta:
        verbose_name = _("posted due")
        verbose_name_plural = _("posted dues")
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(amount__gt=0) | models.Q(amount__lt=0, is_correction=True),
                name="only_a_correction_is_negative",
            ),
        ]
        indexes = [
            models.Index(fields=["facility", "on"]),
            models.Index(fields=["organisation", "on"]),
        ]

    def __str__(self) -> str:
        amount = display.money(self.amount, self.currency)
        return f"{self.get_kind_display()} {amount}, {display.day(self.on)}"

    def get_absolute_url(self) -> str:
        query = {"on": self.on.isoformat()}
        return reverse("admin:lending_facility_working", args=[self.facility_id], query=query)


class PostedFixing(Posted):
    """The rate from a day, with the figure it used. A day's latest row stands."""

    facility = models.ForeignKey(
        Facility, models.PROTECT, related_name="fixings", verbose_name=_("facility"), db_index=False
    )
    # Empty where a correction found that no rate was fixed on this day.
    rate_percent = models.DecimalField(
        _("interest rate, %"), max_digits=12, decimal_places=6, null=True, blank=True
    )
    series = models.CharField(_("benchmark"), max_length=50, blank=True)
    figure_on = models.DateField(_("figure of"), null=True, blank=True)
    benchmark_percent = models.DecimalField(
        _("benchmark, %"), max_digits=12, decimal_places=6, null=True, blank=True
    )

    class Meta:
        verbose_name = _("rate fixing")
        verbose_name_plural = _("rate fixings")
        ordering = ["-pk"]
        indexes = [
            models.Index(fields=["facility", "on"]),
            models.Index(fields=["series", "figure_on"]),
        ]

    def __str__(self) -> str:
        rate = "–" if self.rate_percent is None else display.percent(self.rate_percent.normalize())
        return f"{rate}, {display.day(self.on)}"
