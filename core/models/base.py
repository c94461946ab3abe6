from typing import Any, NoReturn, TypeVar

from django.db import models
from django.utils.translation import gettext_lazy as _

from core.models.logged import Logged
from core.models.organisation import Organisation

M = TypeVar("M", bound=models.Model)


class Owned(Logged):
    """A business row. Every read of one filters by the user's organisation."""

    organisation = models.ForeignKey(
        Organisation,
        models.PROTECT,
        related_name="+",
        editable=False,
        verbose_name=_("organisation"),
    )

    class Meta:
        abstract = True


class AppendOnlyError(Exception):
    def __init__(self, model: type[models.Model]) -> None:
        super().__init__(f"{model.__name__} rows are never changed or deleted: add a correction")


class AppendOnlyQuerySet(models.QuerySet[M]):
    def update(self, **kwargs: Any) -> NoReturn:
        raise AppendOnlyError(self.model)

    def delete(self) -> NoReturn:
        raise AppendOnlyError(self.model)


class AppendOnly(Logged):
    """A row that was published, signed or posted."""

    queryset_class = AppendOnlyQuerySet

    class Meta:
        abstract = True

    def save(self, **kwargs: Any) -> None:
        if not self._state.adding:
            raise AppendOnlyError(type(self))
        super().save(**kwargs | {"force_insert": True})

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise AppendOnlyError(type(self))
