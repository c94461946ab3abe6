from datetime import date

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.calendars import POLAND, TARGET, Calendar
from core.figures import usual_release_on
from core.models import Organisation
from core.models.logged import Logged
from core.periods import Period, span_of
from series.models import nbp

BASE_YEARS = [MinValueValidator(1950), MaxValueValidator(2099)]

# Rates published the next morning, and the first market day for which they were.
_NEXT_MORNING_FROM = {"estr": date.min, "eonia": date(2019, 10, 1)}


class Shared(Logged):
    """A row that all organisations share when it has none."""

    organisation = models.ForeignKey(
        Organisation,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        editable=False,
        verbose_name=_("organisation"),
    )

    class Meta:
        abstract = True


class Kind(models.TextChoices):
    INDEX = "index", _("Price index")
    RELATIVE = "relative", _("Previous period = 100")
    INFLATION = "inflation", _("Annual change in percent")
    EXCHANGE_RATE = "exchange-rate", _("Exchange rate")
    INTEREST_RATE = "interest-rate", _("Interest rate in percent")
    PRICE = "price", _("Price or wage")


class Frequency(models.TextChoices):
    MONTHLY = "monthly", _("One figure a month")
    QUARTERLY = "quarterly", _("One figure a quarter")
    YEARLY = "yearly", _("One figure a year")
    DAILY = "daily", _("Figures dated by day")


SPAN_MONTHS = {Frequency.MONTHLY.value: 1, Frequency.QUARTERLY.value: 3, Frequency.YEARLY.value: 12}


class Market(models.TextChoices):
    POLAND = "PL", _("Polish working days")
    TARGET = "TARGET", _("TARGET days")


class Series(Shared):
    """Official when it has no organisation; otherwise that organisation's own."""

    code = models.CharField(
        _("code"),
        max_length=50,
        validators=[
            RegexValidator(
                r"\A[a-z][a-z0-9]*(-[a-z0-9]+)*\Z",
                _("Use small letters, digits and hyphens, such as diesel-pl."),
            )
        ],
        help_text=_("A short name for files and calculations, such as diesel-pl."),
    )
    name = models.CharField(_("name"), max_length=200)
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    frequency = models.CharField(
        _("frequency"), max_length=10, choices=Frequency, default=Frequency.MONTHLY
    )
    unit = models.CharField(
        _("unit"), max_length=50, blank=True, help_text=_("For a price, such as PLN/m³.")
    )
    currency = models.CharField(
        _("currency"),
        max_length=3,
        blank=True,
        validators=[RegexValidator(r"\A[A-Z]{3}\Z", _("Use three capital letters, such as EUR."))],
        help_text=_("For an exchange rate: the currency of which one unit is priced."),
    )
    base = models.PositiveSmallIntegerField(
        _("base year"),
        null=True,
        blank=True,
        validators=BASE_YEARS,
        help_text=_("For an index: the year that now equals 100."),
    )
    release_working_day = models.PositiveSmallIntegerField(
        _("usual working day of release"),
        default=7,
        validators=[MinValueValidator(1), MaxValueValidator(60)],
        help_text=_(
            "A figure with no known publication day is taken to come out on this Lithuanian "
            "working day after its month, quarter or year."
        ),
    )
    release_day = models.PositiveSmallIntegerField(
        _("or days after the period"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(366)],
        help_text=_(
            "For a publisher that keeps to calendar days: 15 is the 15th of the next month. "
            "It takes the place of the working day."
        ),
    )
    market = models.CharField(
        _("published on"), max_length=10, choices=Market, blank=True, editable=False
    )
    ended_on = models.DateField(
        _("ended on"), null=True, blank=True, help_text=_("No figure is expected after this day.")
    )
    is_made_up = models.BooleanField(_("made-up data"), default=False, editable=False)

    class Meta:
        verbose_name = _("series")
        verbose_name_plural = _("series of figures")
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "code"],
                name="series_code_in_organisation",
                violation_error_message=_("You already have a series with this code."),
            ),
            models.UniqueConstraint(
                fields=["code"], condition=models.Q(organisation=None), name="series_official_code"
            ),
            models.CheckConstraint(
                condition=models.Q(is_made_up=False) | models.Q(organisation__isnull=False),
                name="series_made_up_is_never_official",
            ),
        ]

    def __str__(self) -> str:
        return (
            gettext("%(name)s (made up)") % {"name": self.title} if self.is_made_up else self.title
        )

    def get_absolute_url(self) -> str:
        return reverse("series:detail", args=[self.pk])

    def clean(self) -> None:
        if self.base and self.kind != Kind.INDEX:
            raise ValidationError({"base": _("Only an index has a base year.")})
        if self.kind in (Kind.INDEX, Kind.RELATIVE, Kind.INFLATION) and self.is_daily:
            text = _("This kind of series has one figure a month, a quarter or a year.")
            raise ValidationError({"frequency": text})
        if self.kind in (Kind.EXCHANGE_RATE, Kind.INTEREST_RATE) and self.span_months > 1:
            text = _("This kind of series has a figure for each day or each month.")
            raise ValidationError({"frequency": text})
        if self._state.adding and (
            nbp.family_of(self.code)
            or Series.objects.filter(organisation=None, code=self.code).exists()
        ):
            raise ValidationError({"code": _("An official series has this code. Choose another.")})

    @property
    def is_official(self) -> bool:
        return self.organisation_id is None

    @property
    def is_monthly(self) -> bool:
        return self.frequency == Frequency.MONTHLY

    @property
    def is_daily(self) -> bool:
        return self.frequency == Frequency.DAILY

    @property
    def span_months(self) -> int:
        """How many months one figure describes; 0 in a series that is dated by day."""
        return SPAN_MONTHS.get(self.frequency, 0)

    @property
    def title(self) -> str:
        """The name, in the reader's language where Ratebook defines the series."""
        if not self.is_official:
            return self.name
        template = {
            nbp.ASK: gettext("NBP selling rate, %(currency)s"),
            nbp.MID: gettext("NBP mid rate, %(currency)s"),
        }.get(nbp.family_of(self.code))
        return template % {"currency": self.currency} if template else gettext(self.name)

    @property
    def scale(self) -> str:
        """What a figure is measured in or against, where that is not a base year."""
        if self.kind != Kind.RELATIVE:
            return self.unit
        return {
            3: gettext("previous quarter = 100"),
            12: gettext("previous year = 100"),
        }.get(self.span_months) or gettext("previous month = 100")

    @property
    def calendar(self) -> Calendar | None:
        """The days on which a daily series must have a figure."""
        return {"PL": POLAND, "TARGET": TARGET}.get(self.market)

    def period_of(self, day: date) -> Period:
        return day if self.is_daily else span_of(day, self.span_months)

    def usual_release_on(self, period: date) -> date:
        if not self.is_daily:
            span = span_of(period, self.span_months)
            return usual_release_on(span, self.release_working_day, self.release_day)
        if self.is_official and period >= _NEXT_MORNING_FROM.get(self.code, date.max):
            return TARGET.add_working_days(period, 1)
        return period
