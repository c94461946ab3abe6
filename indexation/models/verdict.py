from decimal import Decimal
from fractions import Fraction

from django.db import models
from django.db.models import Case, F, Q, Value, When
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract
from core.models import Owned
from indexation.models.clause import Clause
from indexation.models.scheduled import Prepared
from indexation.rules.results import Result
from indexation.rules.scope import ALL_LEFT, Left


class Outcome(models.TextChoices):
    """A verdict in a word: the first thing that stands in the way."""

    ELIGIBLE = "eligible", _("May be recalculated")
    TOO_EARLY = "too-early", _("Too early")
    CLOSE = "close", _("Close to the threshold")
    BELOW_THRESHOLD = "below-threshold", _("Below the threshold")
    FIGURE_MISSING = "figure-missing", _("Figure missing")
    FACT_MISSING = "fact-missing", _("Contract detail missing")
    BY_CERTIFICATE = "by-certificate", _("Adjusted on each certificate")
    CAP_USED = "cap-used", _("Total cap used up")
    NO_REVIEWS_LEFT = "no-reviews-left", _("No reviews left")
    NOT_IN_FORCE = "not-in-force", _("Not in force")


class Favours(models.TextChoices):
    US = "us", _("Us")
    THEM = "them", _("The other side")


class Basis(models.TextChoices):
    """What a yearly amount is worked out from."""

    ORDERS = "orders", _("The last 12 months' orders")
    VALUE = "value", _("The contract's value")


# The two lists' orders, each with an index. SQLite cannot index NULLS LAST, hence the -1.
BY_OUTCOME = (
    Case(*(When(outcome=one, then=place) for place, one in enumerate(Outcome.values))),
    F("earliest_on"),
    F("id"),
)
LARGEST_FIRST = (Coalesce("yearly_amount", Value(Decimal(-1))).desc(), F("id"))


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
    # The steps that make it uncertain: an unanswered amendment, a figure that is probably out.
    warnings = models.JSONField(_("warnings"), default=list)
    checked_on = models.DateField(_("checked on"))
    # The verdict is the same through this day. New figures move it back.
    holds_until = models.DateField(_("holds until"), db_index=True)
    earliest_on = models.DateField(_("first possible day"))
    # A scheduled review or a crossing whose day has come. The verdict is that day's.
    review_on = models.DateField(_("review day"), null=True)
    # The first day of a schedule that is still to be taken up.
    next_review_on = models.DateField(_("next scheduled review"), null=True, db_index=True)
    start_month = models.DateField(_("start month"), null=True)
    end_month = models.DateField(_("month of the latest figure"), null=True)
    missing_month = models.DateField(_("missing month"), null=True)
    # What the threshold tests: k, or annual inflation.
    measured_percent = models.DecimalField(_("change"), max_digits=15, decimal_places=4, null=True)
    # How far the rates in force would move, when eligible; or a certificate's amount.
    move_percent = models.DecimalField(
        _("change in rates"), max_digits=15, decimal_places=4, null=True
    )
    # What is at stake, when eligible. The amount has no sign; `favours` gives the direction.
    yearly_amount = models.DecimalField(
        _("at stake a year"), max_digits=15, decimal_places=2, null=True
    )
    favours = models.CharField(_("favours"), max_length=4, choices=Favours, blank=True)
    basis = models.CharField(_("worked out from"), max_length=6, choices=Basis, blank=True)
    # Rates and orders change without a new verdict; the sweep notices it by this mark.
    priced_from = models.CharField(max_length=100, blank=True, editable=False)

    # Set by `selectors.assess`: the exact percentage that the clause applies to rates, the result
    # that it comes from, and the request that `review_on` was prepared as.
    applied: Fraction | None
    result: Result
    prepared: Prepared | None
    rests_on_rates: bool
    left: Left = ALL_LEFT

    class Meta:
        verbose_name = _("verdict")
        verbose_name_plural = _("verdicts")
        indexes = [
            models.Index(fields=["organisation", "outcome", "earliest_on", "id"]),
            models.Index(F("organisation"), *BY_OUTCOME, name="verdict_by_outcome"),
            models.Index(
                F("organisation"),
                *LARGEST_FIRST,
                condition=Q(outcome=Outcome.ELIGIBLE),
                name="verdict_largest_first",
            ),
        ]

    def __str__(self) -> str:
        return self.get_outcome_display()
