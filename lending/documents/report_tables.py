"""The reports as rows of cells, which the pages show and the downloads write."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.http import FileResponse
from django.utils.translation import gettext as _

from core import display
from core.documents.spreadsheets import export
from lending.models import labels
from lending.rules.results import Kind
from lending.selectors.positions import AgeBand, Holding
from lending.selectors.projection import Period

Cell = str | int | Decimal | None


@dataclass(frozen=True)
class Table:
    """Each row is a name, a currency, and numbers."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    @property
    def shown(self) -> list[list[str]]:
        return [[_shown(cell) for cell in row] for row in self.rows]

    def download(self, kind: str) -> FileResponse:
        return export([self.header, *self.rows], name=self.title, kind=kind)


def _shown(cell: Cell) -> str:
    return "–" if cell is None else cell if isinstance(cell, str) else display.number(cell)


def portfolio(holdings: Iterable[Holding]) -> Table:
    header = [_("Product"), _("Currency"), _("Facilities"), _("Credit granted"), _("Outstanding")]
    header += [_("Unused"), _("Reserved by guarantees"), _("Due and unpaid"), _("Average rate, %")]
    header.append(_("Owed to customers"))
    rows: list[Sequence[Cell]] = [
        (
            str(labels.PRODUCTS[one.product]) if one.product else _("Total"),
            *(one.currency, one.facilities, one.limit, one.outstanding, one.unused),
            *(one.reserved, one.unpaid, one.rate_percent, one.owed_back),
        )
        for one in holdings
    ]
    return Table(_("Portfolio"), header, rows)


def _band(band: AgeBand) -> str:
    if band.to_days is None:
        return _("%(first)s or more") % {"first": band.from_days}
    return f"{band.from_days}–{band.to_days}"


def arrears(bands: Iterable[AgeBand]) -> Table:
    header = [_("Days late"), _("Currency"), _("Facilities"), _("Due and unpaid"), _("Outstanding")]
    rows = [
        (_band(one), one.currency, one.facilities, one.unpaid, one.outstanding) for one in bands
    ]
    return Table(_("Arrears by age"), header, rows)


def cash_flow(periods: Iterable[Period]) -> Table:
    kinds = [str(labels.KINDS[kind]) for kind in (Kind.PRINCIPAL, Kind.INTEREST)]
    header = [_("Period"), _("Currency"), *kinds, _("Fees"), _("Total")]
    rows = [
        (one.period, one.currency, one.principal, one.interest, one.fees, one.total)
        for one in periods
    ]
    return Table(_("Expected cash flow"), header, rows)


def benchmark_shift(periods: Iterable[Period]) -> Table:
    header = [_("Period"), _("Currency"), str(labels.KINDS[Kind.INTEREST])]
    header += [_("Interest after the shift"), _("Difference")]
    rows = [
        (one.period, one.currency, one.interest, one.shifted_interest, one.difference)
        for one in periods
    ]
    return Table(_("Effect of a benchmark shift"), header, rows)
