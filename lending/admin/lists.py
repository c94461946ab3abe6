"""Lending's lists: quick at any size, and downloadable as they are filtered."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import Any, TypeVar

from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.utils import get_fields_from_path
from django.core.exceptions import BadRequest
from django.core.paginator import Paginator
from django.db import models
from django.http import HttpRequest, HttpResponseBase
from django.urls import URLPattern, path
from django.utils.text import capfirst

from core.documents.spreadsheets import export
from core.scoped_admin import ScopedAdmin

M = TypeVar("M", bound=models.Model)

MOST_COUNTED = 10_000


class CappedPaginator(Paginator[Any]):
    """Counting a journal of millions of rows would take longer than showing it."""

    object_list: models.QuerySet[Any]

    @cached_property
    def count(self) -> int:
        return self.object_list.order_by().values("pk")[:MOST_COUNTED].count()

    @property
    def is_capped(self) -> bool:
        return self.count == MOST_COUNTED


class ListAdmin(ScopedAdmin[M]):
    """`exported` are the paths of the fields in its CSV and XLSX files."""

    exported: Sequence[str] = ()
    paginator = CappedPaginator
    empty_value_display = "–"
    change_list_template = "lending/change_list.html"

    def get_urls(self) -> list[URLPattern]:
        downloads = [
            path(
                f"{kind}/",
                self.admin_site.admin_view(partial(self._download, kind=kind)),
                name=f"lending_{self.opts.model_name}_{kind}",
            )
            for kind in ("csv", "xlsx")
            if self.exported
        ]
        return [*downloads, *super().get_urls()]

    def _table(self, rows: models.QuerySet[M]) -> Iterator[Sequence[object]]:
        fields: list[Any] = [get_fields_from_path(self.model, name) for name in self.exported]
        yield [capfirst(str(steps[0].verbose_name)) for steps in fields]
        names = [{key: str(label) for key, label in steps[-1].flatchoices} for steps in fields]
        for row in rows.values_list(*self.exported).iterator(2000):
            yield [named.get(value, value) for named, value in zip(names, row, strict=True)]

    def _download(self, request: HttpRequest, kind: str) -> HttpResponseBase:
        try:
            rows = self.get_changelist_instance(request).queryset
        except IncorrectLookupParameters as error:
            raise BadRequest from error
        return export(self._table(rows), name=str(self.opts.verbose_name_plural), kind=kind)
