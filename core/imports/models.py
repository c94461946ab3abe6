from uuid import uuid4

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.imports.importer import IMPORTERS, Importer
from core.models import Owned, User


class State(models.TextChoices):
    CHECKING = "checking", pgettext_lazy("import", "Being checked")
    ASKING = "asking", pgettext_lazy("import", "Needs answers")
    REFUSED = "refused", pgettext_lazy("import", "Refused")
    READY = "ready", pgettext_lazy("import", "Ready to import")
    IMPORTING = "importing", pgettext_lazy("import", "Being imported")
    DONE = "done", pgettext_lazy("import", "Imported")


def stored_name(upload: "Import", name: str) -> str:
    return f"imports/{upload.organisation_id}/{uuid4().hex}"


class Import(Owned):
    """An uploaded file on its way in. The rows and the state `done` are saved together."""

    kind = models.CharField(_("kind"), max_length=50)
    name = models.CharField(_("file"), max_length=200)
    file = models.FileField(upload_to=stored_name, editable=False)
    target = models.BigIntegerField(null=True, editable=False)
    target_name = models.CharField(_("into"), max_length=200, blank=True)
    options = models.JSONField(default=dict, editable=False)  # as typed, to be cleaned on each run
    answers = models.JSONField(default=dict, editable=False)
    by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("user"))
    language = models.CharField(max_length=10, editable=False)
    uploaded_at = models.DateTimeField(_("uploaded"), default=timezone.now)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.CHECKING)
    # A second person has agreed to the import that is under way or done.
    is_approved = models.BooleanField(default=False, editable=False)

    # What the last pass over the file found, worded in `language`.
    rows = models.PositiveIntegerField(_("rows"), default=0)
    added = models.PositiveIntegerField(pgettext_lazy("rows", "added"), null=True)
    updated = models.PositiveIntegerField(pgettext_lazy("rows", "changed"), null=True)
    already_there = models.PositiveIntegerField(_("already there"), null=True)
    changes_money = models.BooleanField(default=False, editable=False)
    tables = models.JSONField(default=list, editable=False)
    questions = models.JSONField(default=list, editable=False)
    problems = models.JSONField(default=list, editable=False)
    notes = models.JSONField(default=list, editable=False)
    result_url = models.CharField(max_length=500, blank=True, editable=False)

    class Meta:
        verbose_name = pgettext_lazy("noun", "import")
        verbose_name_plural = _("imports")
        ordering = ["-pk"]
        indexes = [models.Index(fields=["organisation", "-id"])]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("imports:detail", args=[self.pk])

    @property
    def importer(self) -> type[Importer]:
        return IMPORTERS[self.kind]

    @property
    def title(self) -> str:
        return str(self.importer.title) if self.kind in IMPORTERS else self.kind

    @property
    def is_busy(self) -> bool:
        return self.state in (State.CHECKING, State.IMPORTING)

    @property
    def is_open(self) -> bool:
        """It waits for the user."""
        return not self.is_busy and self.state != State.DONE

    @property
    def needs_second_person(self) -> bool:
        return self.changes_money and self.organisation.requires_two_people
