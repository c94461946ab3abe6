from django.conf import settings
from django.db import models


class Receipt(models.Model):
    """Where a form that went through led, and what its sender was told.

    Only the browser has the form's key, so the digests cannot be used to guess what was typed.
    """

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    key_digest = models.CharField(max_length=64)
    values_digest = models.CharField(max_length=64)
    location = models.TextField()
    messages = models.TextField()
    sent_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [
            models.UniqueConstraint("key_digest", "values_digest", name="one_receipt_a_submission")
        ]

    def __str__(self) -> str:
        return self.location
