from decimal import Decimal

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.models import AppendOnly, User
from core.money import trimmed
from core.periods import Period
from series.models.feed import Evidence, Publisher
from series.models.series import Series, Shared

# Zero, not NULL, so that the unique constraints also hold for figures without a base.
NO_BASE = 0
MAX_PLACES = 8


class Source(models.TextChoices):
    """How a figure came in when no publisher is known."""

    FILE = "file", _("an imported file")
    TYPED = "typed", _("typed in")
    MADE_UP = "made-up", _("made up for the demo")


class Entry(models.TextChoices):
    FIRST = "first", _("First release")
    REVISION = "revision", _("Revision")
    DATING = "dating", _("Publication day learned")
    WITHDRAWAL = "withdrawal", _("Withdrawn")


def as_published(value: Decimal, places: int) -> Decimal:
    return value.quantize(Decimal(1).scaleb(-places))


class FigureFields(Shared):
    series = models.ForeignKey(Series, models.PROTECT, related_name="+", verbose_name=_("series"))
    base = models.PositiveSmallIntegerField(_("base year"), default=NO_BASE)
    period = models.DateField(_("period"))
    value = models.DecimalField(_("value"), max_digits=15, decimal_places=MAX_PLACES)
    places = models.PositiveSmallIntegerField(_("decimals as published"))
    source = models.CharField(
        _("source"), max_length=20, choices=[*Publisher.choices, *Source.choices]
    )
    evidence = models.ForeignKey(
        Evidence, models.PROTECT, null=True, related_name="+", verbose_name=_("publisher's reply")
    )
    recorded_at = models.DateTimeField(_("recorded"), default=timezone.now)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.series.code}, {self.month_or_day}: {self.exact:f}"

    @property
    def month_or_day(self) -> Period:
        return self.series.period_of(self.period)

    @property
    def exact(self) -> Decimal:
        return as_published(self.value, self.places)


class StoredFigure(FigureFields, AppendOnly):
    """One entry in a figure's history. `number` counts the entries of one base and period."""

    number = models.PositiveIntegerField()
    entry = models.CharField(_("entry"), max_length=10, choices=Entry)
    published_on = models.DateField(_("published on"))
    published_known = models.BooleanField(_("publication day is known"))
    note = models.CharField(_("file or reason"), max_length=200, blank=True)
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("by"))

    class Meta:
        verbose_name = _("figure")
        verbose_name_plural = _("figures")
        constraints = [
            models.UniqueConstraint(
                fields=["series", "period", "base", "number"], name="figure_entries_are_numbered"
            )
        ]


class HeldFigure(FigureFields):
    """A pulled figure too far from its neighbour to be used before somebody has looked at it."""

    class State(models.TextChoices):
        WAITING = "waiting", pgettext_lazy("held figure", "Waiting")
        ACCEPTED = "accepted", _("Accepted")
        REJECTED = "rejected", _("Rejected")

    published_on = models.DateField(_("published on"), null=True)
    compared_with = models.DecimalField(
        _("compared with"), max_digits=15, decimal_places=MAX_PLACES
    )
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.WAITING)
    decided_by = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", verbose_name=_("decided by")
    )

    class Meta:
        verbose_name = _("held figure")
        verbose_name_plural = _("held figures")
        ordering = ["series", "base", "period"]
        constraints = [
            models.UniqueConstraint(
                fields=["series", "period", "base", "value"], name="figure_is_held_once"
            )
        ]

    @property
    def neighbour(self) -> Decimal:
        return trimmed(self.compared_with, self.places)
