import gzip
import hashlib

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.models import AppendOnly
from core.sentences import sentence
from series.models import nbp
from series.models.series import BASE_YEARS, Series, Shared

_NAME = r"[A-Za-z0-9_][A-Za-z0-9_.-]*"
_CODE = r"[A-Za-z0-9_.@$+-]+"
_FROZEN = ("prc_hicp_midx", "prc_hicp_manr")


class Publisher(models.TextChoices):
    OSP = "osp", _("State Data Agency (Lithuania)")
    EUROSTAT = "eurostat", _("Eurostat")
    NBP = "nbp", _("Narodowy Bank Polski")
    ECB = "ecb", _("European Central Bank")
    BUNDESBANK = "bundesbank", _("Deutsche Bundesbank")
    GUS = "gus", _("Statistics Poland (GUS)")


class Feed(Shared):
    """Where one base of a series, or a whole NBP table, is pulled from."""

    series = models.ForeignKey(
        Series, models.PROTECT, null=True, related_name="feeds", verbose_name=_("series")
    )
    family = models.CharField(max_length=20, blank=True, editable=False)
    publisher = models.CharField(_("publisher"), max_length=20, choices=Publisher)
    dataset = models.CharField(
        _("dataset"),
        max_length=100,
        validators=[
            RegexValidator(
                rf"\A{_NAME}(/{_NAME})?\Z",
                _("Use the publisher's code, such as prc_hicp_minr or S7R330_M2020121_2."),
            )
        ],
    )
    selection = models.CharField(
        _("selection"),
        max_length=300,
        blank=True,
        validators=[
            RegexValidator(
                rf'\A(({_CODE}(={_CODE})?|"[^"]+")( +|\Z))+\Z',
                _("Write codes with spaces between them, such as geo=LT unit=I25."),
            )
        ],
        help_text=_(
            "The codes that pick one series out of the dataset, such as geo=LT unit=I25. "
            "For the Lithuanian portal a code may stand alone, such as CP00."
        ),
    )
    base = models.PositiveSmallIntegerField(
        _("base year"), null=True, blank=True, validators=BASE_YEARS
    )
    starts_on = models.DateField(_("history from"))
    ends_on = models.DateField(
        _("retired after"),
        null=True,
        blank=True,
        help_text=_("For a dataset that no longer grows: the last day that it covers."),
    )
    is_active = models.BooleanField(_("in use"), default=True)
    # History is asked for in pieces, so a first pull that breaks off goes on from here.
    asked_through = models.DateField(null=True, editable=False)
    gaps_asked_on = models.DateField(null=True, editable=False)
    # Its dataset is only an indicator, under which the pull looks for it in the catalogue.
    is_sought = models.BooleanField(default=False, db_default=False, editable=False)

    class Meta:
        verbose_name = _("source of a series")
        verbose_name_plural = _("sources of series")
        ordering = ["pk"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(series__isnull=False, family="")
                | (models.Q(series__isnull=True) & ~models.Q(family="")),
                name="feed_fills_a_series_or_a_family",
            )
        ]

    def __str__(self) -> str:
        if self.family:
            return f"{self.family}: {self.title}"
        base = f" ({self.base} = 100)" if self.base else ""
        return f"{self.code}{base}, {self.get_publisher_display()}"

    def clean(self) -> None:
        codes = self.selection.split()
        if self.publisher == Publisher.EUROSTAT:
            if self.dataset.lower() in _FROZEN or "coicop=CP00" in codes:
                text = _(
                    "Eurostat froze this at December 2025. Use prc_hicp_minr with coicop18=TOTAL."
                )
                raise ValidationError({"dataset": text})
            if not all("=" in code for code in codes):
                text = _("Eurostat needs each code with its dimension, such as geo=LT.")
                raise ValidationError({"selection": text})
        if self.ends_on and self.starts_on and self.ends_on < self.starts_on:
            raise ValidationError({"ends_on": _("This is before the start of the history.")})

    @property
    def code(self) -> str:
        return self.series.code if self.series else self.family

    @property
    def title(self) -> str:
        return str(self.series or nbp.FAMILIES[self.family])


class Outcome(models.TextChoices):
    DONE = "done", _("Done")
    FAILED = "failed", _("Failed")
    OFFLINE = "offline", _("No connection")


class Pull(Shared):
    """One time that a publisher was asked."""

    feed = models.ForeignKey(Feed, models.CASCADE, related_name="pulls", verbose_name=_("source"))
    started_at = models.DateTimeField(_("started"), default=timezone.now)
    outcome = models.CharField(_("outcome"), max_length=10, choices=Outcome, default=Outcome.DONE)
    added = models.PositiveIntegerField(_("new figures"), default=0)
    revised = models.PositiveIntegerField(_("revised figures"), default=0)
    held = models.PositiveIntegerField(_("held figures"), default=0)
    fault_code = models.CharField(max_length=100, blank=True)
    fault_values = models.JSONField(default=dict, blank=True)
    # The publisher asked not to be asked again before this.
    retry_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        verbose_name = _("pull")
        verbose_name_plural = _("pulls")
        ordering = ["-pk"]
        indexes = [models.Index(fields=["feed", "-id"])]

    def __str__(self) -> str:
        return f"{self.feed}: {self.get_outcome_display()}"

    @property
    def summary(self) -> str:
        text = gettext("New: %(added)s. Revised: %(revised)s. Held: %(held)s.")
        return text % {"added": self.added, "revised": self.revised, "held": self.held}

    @property
    def error(self) -> str:
        return sentence(self.fault_code, self.fault_values) if self.fault_code else ""


class Evidence(Shared, AppendOnly):
    """A publisher's reply that brought a new figure, byte for byte."""

    url = models.TextField(_("address"))
    fetched_at = models.DateTimeField(_("fetched"), default=timezone.now)
    sha256 = models.CharField("SHA-256", max_length=64)
    gzipped = models.BinaryField()

    class Meta:
        verbose_name = _("publisher's reply")
        verbose_name_plural = _("publishers' replies")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.url

    @classmethod
    def keep(cls, content: bytes, *, url: str, organisation_id: int | None) -> "Evidence":
        reply = cls(organisation_id=organisation_id, url=url, gzipped=gzip.compress(content, 6))
        reply.sha256 = hashlib.sha256(content).hexdigest()
        reply.save()
        return reply

    @property
    def content(self) -> bytes:
        return gzip.decompress(self.gzipped)
