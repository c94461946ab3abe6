from django.db import models
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract
from core.models import Owned
from indexation.models.clause import Clause


class Outcome(models.TextChoices):
    """A verdict in a word: the first thing that stands in the way."""

    ELIGIBLE = "eligible", _("May be recalculated")
    TOO_EARLY = "too-early", _("Too early")
    CLOSE = "close", _("Close to the threshold")
    BELOW_THRESHOLD = "below-threshold", _("Below the threshold")
    FIGURE_MISSING = "figure-missing", _("Figure missing")
    NOT_IN_FORCE = "not-in-force", _("Not in force")


class Verdict(Owned):
    """What the rule last said of a contract, kept for lists. Only `refresh_verdicts` writes it."""

    contract = models.OneToOneField(
        Contract, models.CASCADE, related_name="verdict", verbose_name=_("contract")
    )
    clause = models.OneToOneField(
        Clause, models.CASCADE, related_name="verdict", verbose_name=_("price clause")
    )
    outcome = models.CharField(_("verdict"), max_length=20, choices=Outcome)
    reasons = models.JSONField(_("reasons"), default=list)
    checked_on = models.DateField(_("checked on"))
    # The verdict is the same through this day. New figures move it back.
    holds_until = models.DateField(_("holds until"), db_index=True)
    earliest_on = models.DateField(_("first possible day"))
    start_month = models.DateField(_("start month"), null=True)
    end_month = models.DateField(_("month of the latest figure"), null=True)
    missing_month = models.DateField(_("missing month"), null=True)
    # What the threshold tests: k, or annual inflation.
    measured_percent = models.DecimalField(_("change"), max_digits=15, decimal_places=4, null=True)
    # How far the rates in force would move, when eligible.
    move_percent = models.DecimalField(
        _("change in rates"), max_digits=15, decimal_places=4, null=True
    )

    class Meta:
        verbose_name = _("verdict")
        verbose_name_plural = _("verdicts")
        indexes = [models.Index(fields=["organisation", "outcome", "earliest_on", "id"])]

    def __str__(self) -> str:
        return self.get_outcome_display()
