"""Lets the log see the writes for which Django sends no signal."""

from collections.abc import Collection, Iterable
from typing import Any, ClassVar, Self, TypeVar

from django.db import models, transaction

from core.history.tracking import tracked

M = TypeVar("M", bound=models.Model)


class LoggedQuerySet(models.QuerySet[M]):
    """`bulk_update` is made of calls to `update`, so it is logged too."""

    def update(self, **kwargs: Any) -> int:
        from core.history import capture  # which reads the models

        with capture.updating(self, list(kwargs)):
            return super().update(**kwargs)

    update.alters_data = True  # type: ignore[attr-defined]

    def bulk_create(
        self,
        objs: Iterable[M],
        batch_size: int | None = None,
        ignore_conflicts: bool = False,
        update_conflicts: bool = False,
        update_fields: Collection[str] | None = None,
        unique_fields: Collection[str] | None = None,
    ) -> list[M]:
        from core.history import capture

        rows = list(objs)
        with capture.upserting(
            self.model, rows, [*(unique_fields or ())], [*(update_fields or ())]
        ):
            return super().bulk_create(
                rows, batch_size, ignore_conflicts, update_conflicts, update_fields, unique_fields
            )


class _Manager(models.Manager[M]):
    def get_queryset(self) -> models.QuerySet[M]:
        return self.model.queryset_class(self.model, using=self._db)  # type: ignore[attr-defined,no-any-return]


class Logged(models.Model):
    """A row whose change and log entry are saved together or not at all, if it is tracked."""

    queryset_class: ClassVar[type[models.QuerySet[Any]]] = LoggedQuerySet
    objects: ClassVar[models.Manager[Self]] = _Manager()

    class Meta:
        abstract = True

    def save_base(self, *args: Any, **kwargs: Any) -> None:
        if tracked(type(self)) is None:
            super().save_base(*args, **kwargs)
            return
        with transaction.atomic(savepoint=False):
            super().save_base(*args, **kwargs)
