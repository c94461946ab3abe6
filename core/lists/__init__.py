"""List pages with search, filters, paging and export."""

from core.lists.columns import DayColumn, MoneyColumn, MonthColumn, NumberColumn, Table
from core.lists.filters import DayFilter, SearchFilterSet, search
from core.lists.page import Action, list_page

__all__ = [
    "Action",
    "DayColumn",
    "DayFilter",
    "MoneyColumn",
    "MonthColumn",
    "NumberColumn",
    "SearchFilterSet",
    "Table",
    "list_page",
    "search",
]
