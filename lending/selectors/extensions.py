"""Where lending's other parts add to the facility page and to lending's first page.

They register in `lending/facility_parts.py`.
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
class DeskLink:
    title: StrOrPromise
    url: StrOrPromise
    order: int = 50
    role: Role = Role.VIEWER


FACILITY_PANELS: Registry[FacilityPanel] = Registry("hooks.facility_parts")
FACILITY_LINKS: Registry[FacilityLink] = Registry("hooks.facility_parts")
DESK_LINKS: Registry[DeskLink] = Registry("hooks.facility_parts")
