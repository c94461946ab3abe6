from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from contracts.models.keyed import Keyed


class Party(Keyed):
    """A company or person that we deal with, or the organisation itself."""

    name = models.CharField(_("name"), max_length=200)
    company_code = models.CharField(_("company code"), max_length=30, blank=True)
    vat_number = models.CharField(_("VAT number"), max_length=30, blank=True)
    address = models.CharField(_("address"), max_length=300, blank=True)
    signatory = models.CharField(
        _("signatory"),
        max_length=200,
        blank=True,
        help_text=_("Position and name, as they should stand under a document."),
    )
    email = models.EmailField(_("email"), blank=True)

    key_field = "company_code"

    class Meta:
        verbose_name = _("party")
        verbose_name_plural = _("parties")
        ordering = ["name", "pk"]
        indexes = [models.Index(fields=["organisation", "name", "id"])]
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "company_code"],
                condition=~models.Q(company_code=""),
                name="one_party_a_company_code",
                violation_error_message=_("Another party has this company code."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def label(self) -> str:
        """What tells it from a namesake, and what `selectors.parties_called` reads back."""
        return f"{self.name} ({self.company_code})" if self.company_code else self.name

    def get_absolute_url(self) -> str:
        return reverse("contracts:party", args=[self.pk])
