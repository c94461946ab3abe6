from decimal import Decimal

from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from contracts.models import Amendment
from core.forms import validate_day
from core.models import Owned


class Settlement(Owned):
    """Whether a typed amendment takes the place of a recalculation. With no row, nobody said."""

    amendment = models.OneToOneField(
        Amendment, models.PROTECT, related_name="settlement", verbose_name=_("amendment")
    )
    settles_recalculation = models.BooleanField(_("settles the recalculation"))
    index_month = models.DateField(
        _("month of its end index"), null=True, blank=True, validators=[validate_day]
    )
    keeps_start = models.BooleanField(_("keeps the start index"), default=False)
    # Typed where the orders are kept elsewhere; otherwise the recorded orders are counted.
    ordered_value = models.DecimalField(
        _("already ordered, without VAT"),
        max_digits=14,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal(0))],
    )

    class Meta:
        verbose_name = _("answer about an amendment")
        verbose_name_plural = _("answers about amendments")
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(settles_recalculation=True)
                | models.Q(index_month=None, keeps_start=False, ordered_value=None),
                name="only_a_settlement_has_terms",
            )
        ]

    def __str__(self) -> str:
        return str(self.amendment)

    def get_absolute_url(self) -> str:
        return self.amendment.get_absolute_url()
