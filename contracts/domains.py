"""What the domains add to contracts. An app registers in its `contract_parts` module."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Q
from django_stubs_ext import StrOrPromise

from contracts.models import Amendment, Contract
from core.models import User
from core.registry import Registry
from core.steps import Step


@dataclass(frozen=True)
class Panel:
    """A part of the contract page, left out when `context(contract, user, today)` gives None.

    The template also sees `contract`. Panels with an order under 50 open the page; the others
    follow the rates.
    """

    template: str
    context: Callable[[Contract, User, date], Mapping[str, object] | None]
    order: int = 10


@dataclass(frozen=True)
class Domain:
    # Selects the contracts that the domain has terms for.
    governs: Q
    # Offered on a contract that no domain governs: a title, and a URL name that takes its id.
    set_up: tuple[StrOrPromise, str] | None = None
    # Offered above the list of contracts: a title, and the key of an importer.
    importer: tuple[StrOrPromise, str] | None = None
    # Selects the contracts whose orders are priced on the day of delivery, not of ordering.
    priced_on_delivery: Q | None = None
    # False where the domain keeps orders and shows rates on pages of its own.
    shows_rates_and_orders: bool = True
    # The page with the working behind one of the domain's amendments.
    amendment_url: Callable[[Amendment], str | None] | None = None
    # The stored steps behind one of the domain's amendments, for "why this rate".
    amendment_steps: Callable[[Amendment], Sequence[Step | Mapping[str, Any]]] | None = None
    # Called in the transaction that reverses one of the domain's amendments.
    on_reversal: Callable[[Amendment, User], None] | None = None


PANELS: Registry[Panel] = Registry("contract_parts")
DOMAINS: Registry[Domain] = Registry("contract_parts")
