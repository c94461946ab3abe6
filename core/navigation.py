"""The menu and the home page. An app adds to both in `hooks.navigation`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.models import Role, User
from core.registry import Registry

Menu = Literal["contracts", "freight", "lending", "figures", "account"]

MENU_TITLES: dict[Menu, StrOrPromise] = {
    "contracts": _("Contracts"),
    "freight": _("Freight"),
    "lending": _("Lending"),
    "figures": _("Figures"),
    "account": _("Account"),
}


@dataclass(frozen=True)
class Link:
    """With no `menu`, the link stands in the bar itself."""

    title: StrOrPromise
    url_name: str
    menu: Menu | None = None
    order: int = 50
    role: Role = Role.VIEWER


@dataclass(frozen=True)
class Panel:
    """A part of the home page. It is left out when `context` gives None."""

    template: str
    context: Callable[[User], Mapping[str, object] | None]
    order: int = 50


LINKS: Registry[Link] = Registry("hooks.navigation")
PANELS: Registry[Panel] = Registry("hooks.navigation")


def links_in(menu: Menu | None, user: User) -> list[Link]:
    links = [link for link in LINKS.values() if link.menu == menu and user.has_role(link.role)]
    return sorted(links, key=lambda link: link.order)


LINKS.add("profile", Link(_("My details"), "profile", "account", 10))
LINKS.add("password", Link(_("Change password"), "account_change_password", "account", 20))
LINKS.add("second-factor", Link(_("Second factor"), "mfa_index", "account", 21))
LINKS.add("tokens", Link(_("API tokens"), "tokens", "account", 60))
LINKS.add("colleagues", Link(_("Colleagues"), "colleagues", "account", 70, Role.ADMINISTRATOR))
LINKS.add("settings", Link(_("Organisation"), "organisation", "account", 71, Role.ADMINISTRATOR))
LINKS.add("history", Link(_("History"), "history:log", "account", 80))
LINKS.add("admin", Link(_("All records"), "admin:index", "account", 90))
