from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract
from core.dates import Month
from core.forms import validate_day
from core.models import Owned
from core.money import trimmed
from core.sentences import sentence
from indexation.rules import limits
from indexation.rules.terms import Kind, Previous, Terms
from series.models import Kind as SeriesKind
from series.models import Series

SERIES_KINDS: dict[str, tuple[SeriesKind, ...]] = {
    Kind.INDEX_RATIO: (SeriesKind.INDEX, SeriesKind.PRICE),
    Kind.INFLATION_EXCESS: (SeriesKind.INFLATION,),
}

# What a contract may adjust, besides the series.
TERMS = (
    *("wait_months", "interval_months", "threshold_percent", "threshold_inclusive"),
    *("start_month", "figure_month_number", "change_decimals", "rate_decimals"),
    *("share_percent", "cap_percent", "from_current_rates"),
    *("earlier_signed_on", "earlier_index_month"),
)


class ClauseKind(models.TextChoices):
    INDEX_RATIO = "index-ratio", _("Index ratio")
    INFLATION_EXCESS = "inflation-excess", _("Inflation excess")


def _between(least: int, most: int | Decimal) -> list[Any]:
    return [MinValueValidator(type(most)(least)), MaxValueValidator(most)]


class Clause(Owned):
    """A contract's price clause. Which items it indexes is set on each item."""

    contract = models.OneToOneField(
        Contract, models.CASCADE, related_name="clause", verbose_name=_("contract")
    )
    kind = models.CharField(_("kind of clause"), max_length=20, choices=ClauseKind)
    series = models.ForeignKey(Series, models.PROTECT, related_name="+", verbose_name=_("series"))
    wait_months = models.PositiveSmallIntegerField(
        _("months before the first recalculation"), validators=_between(0, limits.MOST_MONTHS)
    )
    interval_months = models.PositiveSmallIntegerField(
        _("months between recalculations"), validators=_between(0, limits.MOST_MONTHS)
    )
    threshold_percent = models.DecimalField(
        _("threshold, %"),
        max_digits=7,
        decimal_places=4,
        default=Decimal(10),
        validators=_between(0, limits.MOST_THRESHOLD),
    )
    threshold_inclusive = models.BooleanField(_("reaching the threshold is enough"), default=False)
    start_month = models.DateField(
        _("start month"),
        null=True,
        blank=True,
        validators=[validate_day],
        help_text=_("Such as the month of the tender deadline. Empty: the month of conclusion."),
    )
    figure_month_number = models.PositiveSmallIntegerField(
        _("earliest figure: month of the contract"),
        default=7,
        validators=_between(1, limits.MOST_MONTHS),
        help_text=_("The month of entry into force, or of the last recalculation, is the first."),
    )
    change_decimals = models.PositiveSmallIntegerField(
        _("decimals of the change"),
        null=True,
        blank=True,
        validators=_between(0, limits.MOST_DECIMALS),
        help_text=_("Empty: the change is not rounded."),
    )
    rate_decimals = models.PositiveSmallIntegerField(
        _("decimals of new rates"),
        null=True,
        blank=True,
        validators=_between(0, limits.MOST_DECIMALS),
        help_text=_("Empty: each rate keeps its own decimals, at least 2."),
    )
    share_percent = models.DecimalField(
        _("share of the change passed on, %"),
        max_digits=7,
        decimal_places=4,
        default=Decimal(100),
        validators=_between(0, Decimal(100)),
    )
    cap_percent = models.DecimalField(
        _("cap on one recalculation, %"),
        max_digits=8,
        decimal_places=4,
        null=True,
        blank=True,
        validators=_between(0, limits.MOST_CAP),
        help_text=_("Empty: there is no cap."),
    )
    from_current_rates = models.BooleanField(
        _("start from the current rates, not those first agreed"), default=False
    )
    earlier_signed_on = models.DateField(
        _("last recalculation signed on"),
        null=True,
        blank=True,
        validators=[validate_day],
        help_text=_("Only one made outside Ratebook. Enter its new rates with the items."),
    )
    earlier_index_month = models.DateField(
        _("month of its end index"), null=True, blank=True, validators=[validate_day]
    )

    # Set by `selectors.with_previous`: the last recalculation signed here that stands.
    last_signed_on: date | None
    last_end_month: date | None
    last_amendment_id: int | None

    class Meta:
        verbose_name = _("price clause")
        verbose_name_plural = _("price clauses")

    def __str__(self) -> str:
        return self.get_kind_display()

    def get_absolute_url(self) -> str:
        return reverse("contracts:contract", args=[self.contract_id])

    def clean(self) -> None:
        for name in ("start_month", "earlier_index_month"):
            if day := getattr(self, name):
                setattr(self, name, day.replace(day=1))
        if self.is_ratio:
            self.from_current_rates = False
        else:
            self.start_month = self.earlier_index_month = None
        if faults := self._series_faults() | self._history_faults():
            raise ValidationError(faults)

    def _series_faults(self) -> dict[str, Any]:
        if not self.series_id or self.kind not in SERIES_KINDS:
            return {}
        if self.series.organisation_id not in (None, self.organisation_id):
            return {"series": _("This series belongs to another organisation.")}
        if self.series.is_monthly and self.series.kind in SERIES_KINDS[self.kind]:
            return {}
        if self.is_ratio:
            return {"series": _("An index ratio follows a monthly index or price.")}
        return {"series": _("An inflation excess follows annual inflation in percent.")}

    def _history_faults(self) -> dict[str, Any]:
        signed_on, month = self.earlier_signed_on, self.earlier_index_month
        if not signed_on:
            return {"earlier_signed_on": _("Give the day it was signed, too.")} if month else {}
        if signed_on > timezone.localdate():
            return {"earlier_signed_on": _("This day has not come yet.")}
        if hasattr(self, "contract") and signed_on < self.starts_on:
            text = sentence("indexation.previous-before-start", {"starts_on": self.starts_on})
            return {"earlier_signed_on": text}
        if self.is_ratio and not month:
            return {"earlier_index_month": sentence("indexation.previous-needs-month")}
        if month and month > signed_on:
            return {"earlier_index_month": sentence("indexation.index-after-signing")}
        return {}

    @property
    def is_ratio(self) -> bool:
        return self.kind == Kind.INDEX_RATIO

    @property
    def starts_from_first_rates(self) -> bool:
        return not self.is_ratio and not self.from_current_rates

    @property
    def starts_on(self) -> date:
        """The day from which the first wait runs."""
        return self.contract.concluded_on if self.is_ratio else self.contract.in_force_on

    @property
    def terms(self) -> Terms:
        return Terms(
            kind=Kind(self.kind),
            wait_months=self.wait_months,
            interval_months=self.interval_months,
            threshold_percent=trimmed(self.threshold_percent),
            threshold_inclusive=self.threshold_inclusive,
            change_decimals=self.change_decimals,
            rate_decimals=self.rate_decimals,
            share_percent=trimmed(self.share_percent),
            cap_percent=None if self.cap_percent is None else trimmed(self.cap_percent),
            start_month=Month.of(self.start_month) if self.start_month else None,
            figure_month_number=self.figure_month_number,
        )

    @property
    def earlier(self) -> Previous | None:
        if not self.earlier_signed_on:
            return None
        month = self.earlier_index_month
        return Previous(self.earlier_signed_on, Month.of(month) if month else None)
