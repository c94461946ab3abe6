from django.db import models
from django.utils.translation import gettext_lazy as _

from core.models import Owned


class Forecast(Owned):
    """A large book's coming payments, kept because working them out takes minutes."""

    shift_percent = models.DecimalField(max_digits=4, decimal_places=2)
    # Set while a newer result is on its way.
    requested_at = models.DateTimeField(null=True, blank=True)
    # A `lending.selectors.projection.Projection`. Empty until the first is ready.
    result = models.JSONField(null=True, blank=True)

    class Meta:
        verbose_name = _("forecast")
        verbose_name_plural = _("forecasts")
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "shift_percent"], name="one_forecast_a_shift"
            )
        ]

    def __str__(self) -> str:
        return f"{self.shift_percent:+}"
