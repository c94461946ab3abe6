"""The lists' filters, and those by which another system finds a record."""

from django_filters import CharFilter

from contracts.selectors import filters
from contracts.selectors.filters import IdFilter
from core.lists import SearchFilterSet


class PartyFilters(filters.PartyFilters):
    company_code = CharFilter()


class ContractFilters(filters.ContractFilters):
    number = CharFilter()
    buyer = IdFilter()
    seller = IdFilter()


class AttachmentFilters(SearchFilterSet):
    search_fields = ["name"]

    contract = IdFilter()


class ItemFilters(filters.ItemFilters):
    contract = IdFilter()
    code = CharFilter()


class RateFilters(SearchFilterSet):
    contract = IdFilter("item__contract")
    item = IdFilter()
    amendment = IdFilter()


class OrderFilters(filters.OrderFilters):
    contract = IdFilter()
    item = IdFilter()
    reference = CharFilter()


class AmendmentFilters(filters.AmendmentFilters):
    contract = IdFilter()


class AcceptanceFilters(filters.AcceptanceFilters):
    contract = IdFilter()
    item = IdFilter()
    reference = CharFilter()
