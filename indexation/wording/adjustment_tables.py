"""A reckoning as rows of text, the same on its page and in its statement."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from core import display
from core.documents.content import Grid
from core.money import ZERO, cents
from core.sentences import sentence
from core.steps import Step
from indexation.models import CertifiedBill
from indexation.rules.formula.certificates import Reckoning
from indexation.wording.formula_tables import formula_blocks
from indexation.wording.series_names import all_named, named

_PROVISIONAL = "indexation.formula.provisional"
_CAPPED = ("indexation.formula.payment-capped", "indexation.formula.credit-capped")


def bill_name(group: str) -> str:
    return group or _("In no group")


@dataclass(frozen=True)
class Tables:
    reckoning: Reckoning
    bills: Sequence[CertifiedBill]
    series_names: Mapping[str, str]
    currency: str
    vat_percent: Decimal = ZERO

    def _money(self, amount: Decimal) -> str:
        return display.money(amount, self.currency)

    @property
    def answer(self) -> str:
        total = self.reckoning.adjustment.total
        if not total:
            return _("The payment is not adjusted.")
        text = (
            _("The payment rises by %(amount)s without VAT.")
            if total > 0
            else _("The payment falls by %(amount)s without VAT.")
        )
        return text % {"amount": self._money(abs(total))}

    @property
    def steps(self) -> list[Step]:
        return [named(step, self.series_names) for step in self.reckoning.steps]

    @property
    def remarks(self) -> list[str]:
        """What qualifies the answer, for both sides."""
        reckoning = self.reckoning
        steps = [*reckoning.objections, *(one for one in reckoning.warnings if one.code in _CAPPED)]
        found = [sentence(one.code, one.values) for one in all_named(steps, self.series_names)]
        if reckoning.provisional:
            found.append(
                _(
                    "This is provisional: not every figure was available for the certificate's "
                    "date, so earlier ones stand in. A later statement carries the difference."
                )
            )
        if day := reckoning.occasion.waited_until:
            text = _("Its figures came out after the certificate's date, and are as of %(day)s.")
            found.append(text % {"day": display.day(day)})
        return found

    @property
    def advice(self) -> list[Step]:
        """For our own officer, and never printed."""
        warnings = all_named(self.reckoning.warnings, self.series_names)
        return [one for one in warnings if one.code not in (_PROVISIONAL, *_CAPPED)]

    @property
    def sums(self) -> list[tuple[str, str]]:
        reckoning, adjustment = self.reckoning, self.reckoning.adjustment
        rows = []
        if adjustment.own != adjustment.uncapped:
            rows.append((_("By the formula, before the total cap"), adjustment.uncapped))
        if adjustment.corrections and self.bills:
            rows.append((_("For this certificate"), adjustment.own))
            rows.append(
                (_("Corrections of earlier certificates"), adjustment.total - adjustment.own)
            )
        rows += [
            (capfirst(_("adjustment without VAT")), adjustment.total),
            *self._vat(),
            (_("Earlier adjustments"), reckoning.paid_before),
            (_("All adjustments so far"), reckoning.after.paid),
        ]
        if reckoning.cap is not None and adjustment.cap_left is not None:
            rows += [(_("Total cap"), reckoning.cap), (_("Left of the cap"), adjustment.cap_left)]
        return [(label, self._money(amount)) for label, amount in rows]

    def _vat(self) -> list[tuple[str, Decimal]]:
        net, rate = self.reckoning.adjustment.total, {"percent": display.percent(self.vat_percent)}
        if not (self.vat_percent and net):
            return []
        vat = cents(net * self.vat_percent / 100)
        return [
            (_("VAT at %(percent)s") % rate, vat),
            (_("With %(percent)s VAT") % rate, net + vat),
        ]

    def _amounts(self) -> Grid:
        adjustment = self.reckoning.adjustment
        cut = "" if adjustment.own == adjustment.uncapped else "\n" + _("(after the total cap)")
        header = [
            _("Amount for the period"),
            _("Not indexed"),
            _("Indexed amount"),
            _("Change applied"),
            _("Adjustment"),
        ]
        rows = [
            [
                *map(display.money, (bill.amount, bill.excluded, bill.indexed)),
                "–" if share.applied_percent is None else display.percent(share.applied_percent),
                display.money(share.own) + (cut if len(self.bills) == 1 else ""),
            ]
            for bill, share in zip(self.bills, adjustment.shares, strict=True)
        ]
        if not self.reckoning.setting.terms.groups:
            return Grid(header, rows, numeric=range(5))
        named = [[bill_name(bill.group), *row] for bill, row in zip(self.bills, rows, strict=True)]
        columns = zip(*((one.amount, one.excluded, one.indexed) for one in self.bills), strict=True)
        sums = [display.money(sum(column)) for column in columns]
        total = (
            [_("Total"), *sums, "", display.money(adjustment.own) + cut] if len(rows) > 1 else []
        )
        return Grid([_("Group"), *header], named, numeric=range(1, 6), total=total)

    def _corrections(self) -> Grid:
        header = [
            _("Certificate"),
            _("Indexed amount"),
            _("Applied before"),
            _("Applied now"),
            _("Difference"),
        ]
        rows = [
            [
                ", ".join(filter(None, [one.number, display.day(one.payment_on), one.group])),
                display.money(one.amount),
                display.percent(one.was_percent),
                display.percent(one.now_percent),
                display.money(one.difference),
            ]
            for one in self.reckoning.adjustment.corrections
        ]
        return Grid(header, rows, numeric=range(1, 5))

    def grids(self) -> Iterator[tuple[str, Grid]]:
        """One with no title belongs under the title before it."""
        if self.bills:
            yield _("Amounts in %(currency)s, without VAT") % vars(self), self._amounts()
        if measurement := self.reckoning.measurement:
            terms, title = self.reckoning.setting.terms, _("Figures and factor")
            for block in formula_blocks(terms, measurement.readings, self.series_names):
                if isinstance(block, Grid):
                    yield title, block
                    title = ""
        if self.reckoning.adjustment.corrections:
            yield _("Corrections of earlier certificates"), self._corrections()
