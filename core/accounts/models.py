"""These rows belong to a user, and are reached only through one."""

from datetime import datetime, timedelta

from django.db import models
from django.utils import timezone

from core.models import User
from core.sentences import sentence


class Notice(models.Model):
    """What an account's owner is told: a code plus values, worded on display."""

    user = models.ForeignKey(User, models.CASCADE, related_name="notices")
    code = models.CharField(max_length=100)
    values = models.JSONField(default=dict)
    # Empty for a command on the server, and for somebody who was not signed in.
    by_name = models.CharField(max_length=400, blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    read_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return sentence(self.code, self.values)


class Letter(models.Model):
    """An email that has not left yet. A link is made on sending, so none is ever stored."""

    class Kind(models.TextChoices):
        NOTICE = "notice"
        RESET = "reset"
        WELCOME = "welcome"

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=10, choices=Kind)
    notice = models.ForeignKey(Notice, models.CASCADE, null=True, related_name="+")
    address = models.EmailField()
    site = models.CharField(max_length=300)
    created_at = models.DateTimeField(default=timezone.now)
    has_failed = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.address


class Invitation(models.Model):
    """A new colleague's way in without mail. Only hashes of the link and the code are stored."""

    user = models.OneToOneField(User, models.CASCADE, related_name="+")
    link_digest = models.CharField(max_length=64, unique=True)
    link_given_to = models.ForeignKey(User, models.CASCADE, related_name="+")
    code_digest = models.CharField(max_length=64, blank=True)
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return str(self.user)

    @property
    def needs_code(self) -> bool:
        """Under two people, whoever carries the link must not be able to use it alone."""
        return self.user.organisation.requires_two_people


class CodeGuard(models.Model):
    """What is known of the attempts at one account's second factor."""

    user = models.OneToOneField(User, models.CASCADE, related_name="+")
    failures = models.PositiveIntegerField(default=0)
    paused_until = models.DateTimeField(null=True)
    # Codes that were accepted and would still be valid, each with its Unix time.
    spent = models.JSONField(default=dict)
    reported_lost_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return str(self.user)


class Succession(models.Model):
    """An administrator's request to follow a site administrator who has left."""

    WAIT = timedelta(days=7)

    user = models.OneToOneField(User, models.CASCADE, related_name="+")
    asked_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return str(self.user)

    @property
    def due_at(self) -> datetime:
        return self.asked_at + self.WAIT
