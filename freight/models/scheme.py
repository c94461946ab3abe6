import uuid
from dataclasses import fields
from datetime import date
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core import display
from core.codec import restore
from core.dates import Month
from core.forms import validate_day
from core.models import Owned, Role
from core.money import trimmed
from core.term_fields.labels import translated
from core.term_fields.models import from_column, model_field
from core.terms import terms_of
from freight.models.adjustment_columns import term_columns
from freight.models.limits import CURRENCY_CODE
from freight.rules import fuel
from freight.rules.adjustments import ADJUSTMENTS
from freight.rules.adjustments.base import Adjustment
from freight.rules.adjustments.fuel import FuelAdjustment
from freight.rules.averages import Averaging
from freight.rules.factor import FIGURE_TERMS, STATED_COST_SHARE_PERCENT, Terms
from freight.rules.price import HOME_CURRENCY
from series.models import Kind, Series

A = TypeVar("A", bound=Adjustment)


class Side(models.TextChoices):
    CARRIER = "carrier", _("We are the carrier, and publish the factors")
    SHIPPER = "shipper", _("We are the shipper, and enter the factors that the carrier published")


_METHODS = {key.upper(): (key, translated(one.label)) for key, one in fuel.METHODS.items()}
FuelMethod: Any = models.TextChoices("FuelMethod", _METHODS)  # type: ignore[call-overload]


class Scheme(Owned):
    """One carrier's adjustments."""

    name = models.CharField(_("name"), max_length=200)
    side = models.CharField(_("our side"), max_length=10, choices=Side, default=Side.CARRIER)
    first_month = models.DateField(
        _("first month of orders"),
        validators=[validate_day],
        help_text=_("Factors are worked out from the month before it."),
    )
    vars().update(term_columns())
    publishes_automatically = models.BooleanField(
        _("publish each factor as soon as its month is complete"), default=False
    )
    is_public = models.BooleanField(
        _("show the published factors on a public page"),
        default=False,
        help_text=_("Anyone with its address sees the scheme's name and its published factors."),
    )
    public_key = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)

    diesel = models.ForeignKey(
        Series,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        limit_choices_to={"kind": Kind.PRICE, "frequency__in": ["daily", "monthly"]},
        verbose_name=_("diesel prices"),
        help_text=_("A price series of your own. Add it under Figures."),
    )
    # [lower bound, percent] pairs, as text. The table is always replaced whole.
    fuel_bands = models.JSONField(_("fuel bands"), default=list, blank=True)

    # The terms that are read by name.
    rate: str
    averaging: str
    never_negative: bool
    fuel_method: str
    fuel_from_month: date | None

    class Meta:
        verbose_name = _("freight scheme")
        verbose_name_plural = _("freight schemes")
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "name"],
                name="one_scheme_a_name",
                violation_error_message=_("Another scheme has this name."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("freight:scheme", args=[self.pk])

    def clean(self) -> None:
        self.first_month = self.first_month and self.first_month.replace(day=1)
        faults: dict[str, StrOrPromise] = {}
        for kind in ADJUSTMENTS:
            for name, declared in terms_of(kind).items():
                if declared.type is Month and (day := getattr(self, name)):
                    setattr(self, name, day.replace(day=1))
            settings = {name: getattr(self, name) for name in kind.setting_names()}
            faults |= {name: translated(text) for name, text in kind.faults(settings).items()}
        for name in ("publishes_automatically", "is_public"):
            if getattr(self, name) and not self.is_ours:
                faults[name] = _("Only the carrier publishes factors.")
        if faults:
            raise ValidationError(faults)

    def adjustment(self, kind: type[A]) -> A:
        """With this scheme's terms."""
        values = {field.name: getattr(self, field.name) for field in fields(kind)}
        values |= {name: from_column(one, values[name]) for name, one in terms_of(kind).items()}
        return restore(kind, values)

    @property
    def adjustments(self) -> list[Adjustment]:
        return [self.adjustment(kind) for kind in ADJUSTMENTS]

    @property
    def is_ours(self) -> bool:
        return self.side == Side.CARRIER

    @property
    def public_path(self) -> str:
        return reverse("freight:public", args=[self.public_key]) if self.is_public else ""

    @property
    def bands(self) -> fuel.BandTable:
        return tuple(sorted(restore(fuel.BandTable, self.fuel_bands)))

    @property
    def has_fuel(self) -> bool:
        return self.fuel_method != fuel.NoFuel.key

    @property
    def entering_role(self) -> Role:
        """Entering a factor into our own scheme publishes it."""
        return Role.APPROVER if self.is_ours else Role.OFFICER

    @property
    def editing_role(self) -> Role:
        """Where factors publish themselves, changing their terms is as good as publishing."""
        return Role.APPROVER if self.publishes_automatically else Role.OFFICER

    def adjusts_fuel_on(self, day: date) -> bool:
        return self.adjustment(FuelAdjustment).is_in_force_on(day)

    @property
    def fuel_terms(self) -> fuel.FuelTerms | None:
        """None where the percentage does not follow diesel."""
        return self.adjustment(FuelAdjustment).diesel_terms


class CurrencyTerms(Owned):
    """A currency's BR and F from a month on (clauses 4 and 9). Earlier months keep theirs."""

    scheme = models.ForeignKey(
        Scheme, models.CASCADE, related_name="terms", verbose_name=_("freight scheme")
    )
    currency = models.CharField(_("currency"), max_length=3, validators=[CURRENCY_CODE])
    from_month = models.DateField(
        _("from the factor of"),
        validators=[validate_day],
        help_text=_("The month of the exchange rates. Its factor prices the next month's orders."),
    )
    base_rate = model_field(
        FIGURE_TERMS["base_rate"],
        help_text=_("Złoty for one unit. Left empty, the average of 2007."),
    )
    cost_share_percent = model_field(
        FIGURE_TERMS["cost_share_percent"],
        null=False,
        blank=False,
        default=STATED_COST_SHARE_PERCENT,
    )
    series = models.ForeignKey(
        Series,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        limit_choices_to={
            "kind": Kind.EXCHANGE_RATE,
            "frequency": "daily",
            "organisation__isnull": False,
        },
        verbose_name=_("own exchange rates"),
        help_text=_("Left empty, NBP's tables."),
    )

    class Meta:
        verbose_name = _("terms of a currency")
        verbose_name_plural = _("terms of currencies")
        ordering = ["currency", "from_month"]
        constraints = [
            models.UniqueConstraint(
                fields=["scheme", "currency", "from_month"], name="one_set_of_terms_a_month"
            )
        ]

    def __str__(self) -> str:
        return f"{self.currency}, {display.month(self.from_month)}"

    def clean(self) -> None:
        if self.currency == HOME_CURRENCY:
            raise ValidationError({"currency": _("A price in złoty has no currency adjustment.")})
        if self.series and self.series.currency not in ("", self.currency):
            raise ValidationError({"series": _("This series is of another currency.")})

    def for_rules(self, scheme: Scheme) -> Terms:
        return Terms(
            base_rate=self.base_rate and trimmed(self.base_rate, 2),
            cost_share_percent=trimmed(self.cost_share_percent),
            averaging=Averaging(scheme.averaging),
            rate=scheme.rate,
            never_negative=scheme.never_negative,
        )
