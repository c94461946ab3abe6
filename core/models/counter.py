from django.db import models, transaction

from core.models.base import Owned


class Counter(Owned):
    """Gapless document numbers."""

    name = models.CharField(max_length=100)
    last = models.PositiveBigIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint("organisation", "name", name="one_counter_a_name")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    @transaction.atomic
    def take(cls, *, organisation_id: int, name: str) -> int:
        """The next number. The counter stays locked until the caller's transaction ends."""
        counter, _ = cls.objects.select_for_update().get_or_create(
            organisation_id=organisation_id, name=name
        )
        counter.last += 1
        counter.save(update_fields=["last"])
        return counter.last
