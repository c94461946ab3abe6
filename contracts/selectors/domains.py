"""What the domains add to contracts. An app registers in its `hooks/contract_parts.py`."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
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


@dataclass(frozen=True, kw_only=True)
class Answer:
    """Whether a typed amendment takes the place of a recalculation, and on what terms."""

    settles_recalculation: bool
    # The first day of the last month whose index it covers.
    index_month: date | None = None
    # The next recalculation starts from the same index and rates as this one would have.
    keeps_start: bool = False
    # What had been ordered when it was signed, where the orders are kept elsewhere.
    ordered_value: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class Said:
    """Where the question stands for one amendment. `url` is the page that takes an answer."""

    answer: Answer | None
    step: Step
    url: str | None


@dataclass(frozen=True, kw_only=True)
class Settling:
    """For a domain whose recalculations a typed amendment may settle."""

    # The fields of `Answer` that are asked of this contract; none if it is not the domain's.
    asks: Callable[[Contract], Collection[str]]
    # Called in the transaction that records one; with None where nobody said.
    on_amendment: Callable[[Amendment, Answer | None, User], None]
    on_reversal: Callable[[Amendment], None]
    # By id, for those of the amendments that the question concerns, in a fixed number of queries.
    said_of: Callable[[Sequence[Amendment]], Mapping[int, Said]]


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
    # Called in the transaction that deletes a contract, before it goes.
    on_deletion: Callable[[Contract, User], None] | None = None
    settling: Settling | None = None
    # The cost groups to which the domain's terms for a contract give formulas of their own.
    groups: Callable[[Contract], Sequence[str]] | None = None
    # Selects the contracts whose work is recorded as payment certificates, not as acceptances.
    paid_by_certificate: Q | None = None
    # What the domain was told had been accepted beyond the acts on record, each total by its day.
    accepted_elsewhere: Callable[[Contract], Sequence[tuple[date, Decimal]]] | None = None
    # Called in the transaction that changed these fields of any contract, and may refuse them.
    on_change: Callable[[Contract, Collection[str]], None] | None = None


PANELS: Registry[Panel] = Registry("hooks.contract_parts")
DOMAINS: Registry[Domain] = Registry("hooks.contract_parts")


def cost_groups(contract: Contract) -> list[str]:
    asked = (domain.groups(contract) for domain in DOMAINS.values() if domain.groups)
    return [name for names in asked for name in names]


def accepted_elsewhere(contract: Contract) -> list[tuple[date, Decimal]]:
    """Running totals: a later one includes the earlier."""
    asked = (domain.accepted_elsewhere for domain in DOMAINS.values())
    return [total for ask in asked if ask for total in ask(contract)]


def is_paid_by_certificate(contract: Contract) -> bool:
    tests = (domain.paid_by_certificate for domain in DOMAINS.values())
    return any(Contract.objects.filter(test, pk=contract.pk).exists() for test in tests if test)
