from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import render
from django_stubs_ext import StrOrPromise
from django_tables2 import RequestConfig
from django_tables2.rows import BoundRow, BoundRows

from core.access import UserRequest, scoped
from core.documents.spreadsheets import EXPORT_FORMATS, export
from core.lists.columns import Table
from core.lists.filters import SearchFilterSet
from core.lists.paging import KeyPaginator
from core.models import Role

PAGE_SIZE = 25


@dataclass(frozen=True)
class Action:
    """A button above a list, shown to those who have the role."""

    title: StrOrPromise
    url: str
    role: Role = Role.OFFICER


def _exported_rows(table: Table) -> Iterator[list[object]]:
    columns = [
        column for column in table.columns.iterall() if not column.column.exclude_from_export
    ]
    yield [str(column.header) for column in columns]
    for record in table.data.data.iterator(chunk_size=2000):
        row = BoundRow(record, table)
        yield [row.get_cell_value(column.name) for column in columns]


def list_page(
    request: UserRequest,
    rows: QuerySet[Any],
    table_class: type[Table],
    *,
    title: StrOrPromise,
    empty: StrOrPromise,
    filters: type[SearchFilterSet] | None = None,
    actions: Sequence[Action] = (),
    template: str = "core/list.html",
    **context: object,
) -> HttpResponseBase:
    """The user's organisation's `rows`. `empty` says what to do first; `lead` may open the page."""
    rows = scoped(rows, request.user)
    filterset = filters(request.GET, rows, request=request) if filters else None
    table = table_class(filterset.qs if filterset else rows)
    RequestConfig(request, paginate=False).configure(table)
    if (kind := request.GET.get("export", "")) in EXPORT_FORMATS:
        return export(_exported_rows(table), name=str(title), kind=kind)
    table.paginator = KeyPaginator(table.data.data, PAGE_SIZE)
    table.page = table.paginator.get_page(request.GET.get("page"))
    table.page.object_list = BoundRows(table.page.object_list, table)
    context |= {
        "title": title,
        "table": table,
        "filters": filterset.form if filterset else None,
        "filtered": bool(filterset and filterset.form.has_changed()),
        "empty": empty,
        "actions": [action for action in actions if request.user.has_role(action.role)],
    }
    return render(request, template, context)
