"""Freight on the home page and on a contract's page."""

from datetime import date

from django.utils import timezone

from contracts.models import Contract
from core.access import scoped
from core.models import Role, User
from freight.models import Scheme, Tariff
from freight.selectors.outlook import outlook

_SCHEMES_SHOWN = 4
_ROWS_SHOWN = 8


def first_steps(user: User) -> dict[str, object] | None:
    started = (
        scoped(Contract.objects.all(), user).exists() or scoped(Scheme.objects.all(), user).exists()
    )
    return {} if user.has_role(Role.OFFICER) and not started else None


def home(user: User) -> dict[str, object] | None:
    schemes = scoped(Scheme.objects.all(), user)[:_SCHEMES_SHOWN]
    outlooks = [outlook(scheme, timezone.localdate()) for scheme in schemes]
    return {"outlooks": outlooks} if outlooks else None


def contract_verdict(contract: Contract, user: User, today: date) -> dict[str, object] | None:
    tariff = Tariff.objects.filter(contract=contract).select_related("scheme").first()
    if tariff is None:
        return None
    return {
        "scheme": tariff.scheme,
        "outlook": outlook(tariff.scheme, today, contract),
        "line_count": contract.card_lines.count(),
    }


def contract_orders(contract: Contract, user: User, today: date) -> dict[str, object] | None:
    if not Tariff.objects.filter(contract=contract).exists():
        return None
    return {
        "orders": contract.transport_orders.all()[:_ROWS_SHOWN],
        "invoices": contract.freight_invoices.all()[:_ROWS_SHOWN],
    }
