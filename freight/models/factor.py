from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core import display
from core.dates import add_months
from core.forms import validate_day
from core.models import AppendOnly, Owned, User
from core.money import trimmed
from core.term_fields.models import model_field
from freight.models.limits import CURRENCY_CODE, between
from freight.models.scheme import Scheme
from freight.rules.factor import FIGURE_TERMS

# A currency or "", a day of the orders that the row prices, its id and its percentage.
StandingRow = tuple[str, date, int, Decimal]


class FactorState(models.TextChoices):
    FORECAST = "forecast", _("Forecast")
    INCOMPLETE = "incomplete", _("Tables are missing")
    ABSURD = "absurd", _("Check the base rate")
    READY = "ready", _("Ready to publish")
    AWAITED = "awaited", _("Not entered yet")
    PUBLISHED = "published", _("Published")


class FactorFigures(models.Model):
    base_rate = model_field(FIGURE_TERMS["base_rate"])
    monthly_rate = model_field(FIGURE_TERMS["monthly_rate"])
    cost_share_percent = model_field(FIGURE_TERMS["cost_share_percent"])

    class Meta:
        abstract = True


class Factor(Owned, FactorFigures):
    """A currency's month. Its figures are the published ones, or until then our own."""

    scheme = models.ForeignKey(
        Scheme, models.CASCADE, related_name="factors", verbose_name=_("freight scheme")
    )
    currency = models.CharField(_("currency"), max_length=3, validators=[CURRENCY_CODE])
    month = models.DateField(_("month of the rates"), validators=[validate_day])
    state = models.CharField(_("state"), max_length=12, choices=FactorState)
    caf_percent = models.DecimalField(
        _("CAF, %"), max_digits=7, decimal_places=4, null=True, blank=True
    )
    # What the stored tables give now, once the month is complete.
    own_percent = models.DecimalField(
        _("our calculation, %"), max_digits=7, decimal_places=4, null=True, blank=True
    )
    publication = models.OneToOneField(
        "Publication",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("published factor"),
    )

    class Meta:
        verbose_name = _("monthly factor")
        verbose_name_plural = _("monthly factors")
        ordering = ["-month", "currency", "pk"]
        indexes = [models.Index(fields=["organisation", "-month", "currency", "id"])]
        constraints = [
            models.UniqueConstraint(
                fields=["scheme", "currency", "month"], name="one_factor_a_month"
            )
        ]

    def __str__(self) -> str:
        return f"{self.currency}, {display.month(self.month)}"

    def get_absolute_url(self) -> str:
        return reverse("freight:factor", args=[self.pk])

    @property
    def orders_month(self) -> date:
        return add_months(self.month, 1)

    @property
    def differs(self) -> bool:
        """Our own calculation does not give the published figure."""
        return bool(self.publication_id) and self.own_percent not in (None, self.caf_percent)


class Frozen(Owned, AppendOnly):
    """A percentage that prices orders. A mistake is mended by a row that replaces it."""

    steps = models.JSONField(default=list, blank=True, editable=False)
    replaces = models.OneToOneField(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="replacement",
        verbose_name=_("corrects"),
    )
    reason = models.CharField(_("reason for a correction"), max_length=500, blank=True)
    by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("by")
    )
    recorded_at = models.DateTimeField(_("recorded"), default=timezone.now)

    class Meta:
        abstract = True

    @classmethod
    def standing(cls, scheme: Scheme) -> Iterator[StandingRow]:
        """The scheme's rows that nothing replaces."""
        raise NotImplementedError


class Publication(Frozen, FactorFigures):
    """A factor as published (clause 5). One that was entered has no steps and no days."""

    factor = models.ForeignKey(
        Factor, models.PROTECT, related_name="publications", verbose_name=_("monthly factor")
    )
    caf_percent = model_field(FIGURE_TERMS["caf_percent"])
    days = models.JSONField(default=list, blank=True, editable=False)

    class Meta:
        verbose_name = _("published factor")
        verbose_name_plural = _("published factors")
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["factor"], condition=models.Q(replaces=None), name="published_once"
            )
        ]

    def __str__(self) -> str:
        return display.percent(trimmed(self.percent, 2))

    @classmethod
    def standing(cls, scheme: Scheme) -> Iterator[StandingRow]:
        rows = scheme.factors.exclude(publication=None).values_list(
            "currency", "month", "publication", "publication__caf_percent"
        )
        return ((currency, add_months(day, 1), pk, percent) for currency, day, pk, percent in rows)

    @property
    def percent(self) -> Decimal:
        percent: Decimal = self.caf_percent
        return percent


class FuelRate(Frozen):
    """The fuel percentage of the orders taken in a month. One that was entered has no steps."""

    scheme = models.ForeignKey(
        Scheme, models.PROTECT, related_name="fuel_rates", verbose_name=_("freight scheme")
    )
    month = models.DateField(_("month of the orders"), validators=[validate_day])
    percent = models.DecimalField(
        _("fuel, %"), max_digits=7, decimal_places=4, validators=between(-100, Decimal(999))
    )

    class Meta:
        verbose_name = _("fuel percentage")
        verbose_name_plural = _("fuel percentages")
        ordering = ["-month", "-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["scheme", "month"],
                condition=models.Q(replaces=None),
                name="one_fuel_rate_a_month",
            )
        ]

    def __str__(self) -> str:
        return display.month(self.month)

    def get_absolute_url(self) -> str:
        return reverse("freight:fuel_rate", args=[self.pk])

    @classmethod
    def standing(cls, scheme: Scheme) -> Iterator[StandingRow]:
        rows = scheme.fuel_rates.filter(replacement=None).values_list("month", "pk", "percent")
        return (("", day, pk, percent) for day, pk, percent in rows)
