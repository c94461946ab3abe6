import re

from django.db.models import Q, QuerySet

from contracts.models import Contract, Party
from core.models import User


def newest_contract(user: User) -> Contract | None:
    """Its `our_party` is the best guess at which party the organisation is."""
    return Contract.objects.filter(organisation=user.organisation_id).order_by("pk").last()


def parties_called(parties: QuerySet[Party], text: str) -> list[Party]:
    """Up to two that the text may mean: `Name (code)`, a name, a company code, or `Name #id`."""
    if numbered := re.fullmatch(r"(.*?) ?#([0-9]{1,18})", text):
        found = parties.filter(pk=numbered[2], name__startswith=numbered[1])
        if found:
            return list(found)
    exact = Q(name=text) | (Q(company_code=text) & ~Q(company_code=""))
    if coded := re.fullmatch(r"(.+) \((.+)\)", text):
        exact |= Q(name=coded[1], company_code=coded[2])
    return list(parties.filter(exact).order_by()[:2]) or list(
        parties.filter(name__iregex=f"^{re.escape(text)}$").order_by()[:2]
    )
