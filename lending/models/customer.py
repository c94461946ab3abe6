from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from contracts.models import Party


class Customer(Party):
    """A party, seen as a borrower."""

    class Meta:
        proxy = True
        verbose_name = _("customer")
        verbose_name_plural = _("customers")

    def get_absolute_url(self) -> str:
        return reverse("admin:lending_customer_change", args=[self.pk])
