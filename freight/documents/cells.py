"""The cells that the statement, the claim and the public table share."""

from decimal import Decimal

from django.utils.translation import gettext as _

from core import display
from core.documents.spreadsheets import Formula
from core.money import trimmed
from freight.models import Factor


def adjustment(base_cell: str, percent_cell: str) -> Formula:
    """The inner rounding clears binary noise, so that half a cent always goes away from zero."""
    return Formula(f"ROUND(ROUND({base_cell}*{percent_cell}/100,8),2)")


def shown(value: Decimal | None, places: int = 2) -> Decimal | None:
    return None if value is None else trimmed(value, places)


def printed(*values: Decimal | int | None) -> list[str]:
    return ["–" if value is None else display.number(value) for value in values]


def factor_headings() -> list[str]:
    return [
        *(_("Currency"), _("Month of the rates"), _("Base rate (BR)")),
        *(_("Monthly rate (MR)"), _("Cost share (F), %"), _("CAF, %")),
    ]


def basis_of(factor: Factor) -> list[Decimal | None]:
    """BR, MR and F."""
    share = shown(factor.cost_share_percent, 0)
    return [shown(factor.base_rate), shown(factor.monthly_rate, 4), share]
