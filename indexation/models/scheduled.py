from typing import NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from contracts.models import Contract
from core import display
from core.models import Owned
from indexation.models.recalculation import Recalculation


class Handling(models.TextChoices):
    PREPARED = "prepared", pgettext_lazy("scheduled review", "Request prepared")
    NOT_QUALIFIED = "not-qualified", pgettext_lazy("scheduled review", "Did not qualify")
    PASSED_OVER = "passed-over", pgettext_lazy("scheduled review", "Past, and not prepared")


class Prepared(NamedTuple):
    """A scheduled review's request."""

    pk: int
    number: int
    status: str


class ScheduledReview(Owned):
    """What became of one day of a schedule, so that none is prepared twice.

    A day that still waits, for a figure or for another request, has no row.
    """

    contract = models.ForeignKey(
        Contract, models.CASCADE, related_name="scheduled_reviews", verbose_name=_("contract")
    )
    due_on = models.DateField(_("review day"))
    handling = models.CharField(_("result"), max_length=15, choices=Handling)
    request = models.ForeignKey(
        Recalculation,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("request"),
    )
    # The steps that stood in its way, as they were on the day.
    objections = models.JSONField(_("reasons"), default=list, blank=True)

    class Meta:
        verbose_name = _("scheduled review")
        verbose_name_plural = _("scheduled reviews")
        ordering = ["-due_on", "-pk"]
        constraints = [
            models.UniqueConstraint(fields=["contract", "due_on"], name="one_review_a_day"),
            models.CheckConstraint(
                condition=models.Q(handling="prepared", request__isnull=False)
                | (~models.Q(handling="prepared") & models.Q(request=None)),
                name="only_a_prepared_review_has_a_request",
            ),
        ]

    def __str__(self) -> str:
        return display.day(self.due_on)
