from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet


class KeyPaginator(Paginator):  # type: ignore[type-arg]
    """Finds a later page's keys first.

    A database works out subqueries even for the rows that OFFSET passes over.
    """

    def page(self, number: Any) -> "Page[Any]":
        page, rows = super().page(number), self.object_list
        if page.number > 1 and isinstance(rows, QuerySet) and rows.query.default_cols:
            keys = rows.values_list("pk", flat=True)[page.start_index() - 1 : page.end_index()]
            page.object_list = rows.filter(pk__in=list(keys))
        return page
