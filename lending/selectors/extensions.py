"""What an added app may put on the facility page and on lending's overview.

It registers in its `hooks/facility_parts.py`. Lending's own are listed in
`admin.links` and `admin.panels`.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date

from django_stubs_ext import StrOrPromise

from core.models import Role, User
from core.registry import Registry
from lending.models import Facility


@dataclass(frozen=True)
class FacilityPanel:
    """The template gets `facility` too. It is left out when `context` gives None."""

    template: str
    context: Callable[[Facility, User, date], Mapping[str, object] | None]
    order: int = 50


@dataclass(frozen=True)
class FacilityLink:
    """It is left out when `url` gives None."""

    title: StrOrPromise
    url: Callable[[Facility], str | None]
    order: int = 50


@dataclass(frozen=True)
class OverviewLink:
    title: StrOrPromise
    url: StrOrPromise
    order: int = 50
    role: Role = Role.VIEWER


FACILITY_PANELS: Registry[FacilityPanel] = Registry("hooks.facility_parts")
FACILITY_LINKS: Registry[FacilityLink] = Registry("hooks.facility_parts")
OVERVIEW_LINKS: Registry[OverviewLink] = Registry("hooks.facility_parts")
