from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from contracts.models import Party
from core.models import Owned


class Agreement(Owned):
    """A credit agreement with one customer. Its annexes are the facilities."""

    number = models.CharField(_("agreement number"), max_length=50)
    customer = models.ForeignKey(
        Party, models.PROTECT, related_name="credit_agreements", verbose_name=_("customer")
    )
    signed_on = models.DateField(_("signed on"))
    note = models.TextField(_("note"), max_length=2000, blank=True)

    class Meta:
        verbose_name = _("credit agreement")
        verbose_name_plural = _("credit agreements")
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "number"],
                name="one_credit_agreement_a_number",
                violation_error_message=_("There is already an agreement with this number."),
            )
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("admin:lending_agreement_change", args=[self.pk])
