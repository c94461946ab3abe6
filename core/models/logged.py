"""Lets the log see the writes for which Django sends no signal."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import Any, ClassVar, Self, TypeVar

from django.db import models, transaction

from core.changes.tracking import tracked

M = TypeVar("M", bound=models.Model)


Watchers = list[Callable[..., AbstractContextManager[None]]]

# `core.history.capture` fills these at start-up.
AROUND_UPDATE: Watchers = []
AROUND_BULK_CREATE: Watchers = []


@contextmanager
def _watched(watchers: Watchers, *write: object) -> Iterator[None]:
    with ExitStack() as stack:
        for watcher in watchers:
            stack.enter_context(watcher(*write))
        yield


class LoggedQuerySet(models.QuerySet[M]):
    """`bulk_update` is made of calls to `update`, so it is logged too."""

    def update(self, **kwargs: Any) -> int:
        with _watched(AROUND_UPDATE, self, list(kwargs)):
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
        rows = list(objs)
        with _watched(
            AROUND_BULK_CREATE, self.model, rows, [*(unique_fields or ())], [*(update_fields or ())]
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
