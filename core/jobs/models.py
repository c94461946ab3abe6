from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.jobs.registry import JOBS, TASKS
from core.models import Organisation
from core.sentences import SENTENCES, sentence


class Trigger(models.TextChoices):
    SCHEDULE = "schedule", _("On schedule")
    FIGURES = "figures", _("New figures")
    REQUEST = "request", _("On request")
    COMMAND = "command", _("Command line")


class Outcome(models.TextChoices):
    WAITING = "waiting", pgettext_lazy("run of a job", "Waiting")
    RUNNING = "running", pgettext_lazy("run of a job", "Running")
    DONE = "done", pgettext_lazy("run of a job", "Done")
    FAILED = "failed", pgettext_lazy("run of a job", "Done, with errors")


class Run(models.Model):
    """One run of a job, for the whole site. A one-off task leaves one only when it fails."""

    job = models.CharField(_("job"), max_length=100)
    trigger = models.CharField(_("started by"), max_length=20, choices=Trigger)
    slot_at = models.DateTimeField(null=True)
    on = models.DateField(_("for the day"), null=True)
    options = models.JSONField(default=dict)
    queued_at = models.DateTimeField(_("queued"), default=timezone.now)
    started_at = models.DateTimeField(_("started"), null=True)
    finished_at = models.DateTimeField(_("finished"), null=True)
    total = models.PositiveIntegerField(default=0)
    done = models.PositiveIntegerField(default=0)
    errors = models.PositiveIntegerField(_("errors"), default=0)
    counts = models.JSONField(default=dict)

    class Meta:
        verbose_name = _("run")
        verbose_name_plural = _("runs")
        ordering = ["-pk"]
        constraints = [models.UniqueConstraint("job", "slot_at", name="one_run_a_slot")]
        indexes = [
            models.Index(fields=["job", "-id"]),
            models.Index(fields=["job"], condition=models.Q(finished_at=None), name="runs_going"),
        ]

    def __str__(self) -> str:
        known = JOBS.get(self.job) or TASKS.get(self.job)
        return str(known.title) if known else self.job

    def get_absolute_url(self) -> str:
        return reverse("jobs:run", args=[self.pk])

    @property
    def outcome(self) -> Outcome:
        if self.finished_at:
            return Outcome.FAILED if self.errors else Outcome.DONE
        return Outcome.RUNNING if self.started_at else Outcome.WAITING

    @property
    def seconds(self) -> int | None:
        if self.started_at is None or self.finished_at is None:
            return None
        return round((self.finished_at - self.started_at).total_seconds())

    @property
    def labelled_counts(self) -> list[tuple[str, int]]:
        return [
            (sentence(f"count.{name}") if f"count.{name}" in SENTENCES else name, count)
            for name, count in sorted(self.counts.items())
        ]


class Failure(models.Model):
    """One error of a run. Without an organisation it is for the site's administrator alone."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="failures")
    concerns = models.ForeignKey(Organisation, models.CASCADE, null=True, related_name="+")
    subject = models.CharField(max_length=200, blank=True)
    text = models.TextField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.subject}: {self.text}" if self.subject else self.text


class Task(models.Model):
    """Work still to do. The broker carries only its id, and the row goes when the work is done."""

    class Kind(models.TextChoices):
        PLAN = "plan"
        CHUNK = "chunk"
        ONE_OFF = "one-off"

    kind = models.CharField(max_length=10, choices=Kind)
    name = models.CharField(max_length=100)
    run = models.ForeignKey(Run, models.CASCADE, null=True, related_name="tasks")
    arguments = models.JSONField(default=dict)
    attempts = models.PositiveSmallIntegerField(default=0)
    sent_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.name} ({self.kind} {self.pk})"


class Clock(models.Model):
    """The site's one row, kept by `core.jobs.clock`."""

    believed_on = models.DateField()
    # Work was refused because the date had jumped.
    is_doubted = models.BooleanField(default=False)

    def __str__(self) -> str:
        return str(self.believed_on)
