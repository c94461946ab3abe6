"""A scheme's standing percentages, and each adjustment as a page shows it."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.apps import apps
from django.urls import reverse
from django_stubs_ext import StrOrPromise

from core.money import trimmed
from core.term_fields.rows import rows
from freight.models import Scheme, TransportOrder
from freight.rules.adjustments.base import Adjustment, Percentage, Standing
from freight.wording.adjustments import heading


def standing(adjustment: Adjustment, scheme: Scheme) -> Standing:
    if adjustment.source is None:
        return {}
    found = apps.get_model("freight", adjustment.source.model).standing(scheme)
    return {
        adjustment.slot(currency, day): Percentage(pk, trimmed(percent, 2))
        for currency, day, pk, percent in found
    }


@dataclass(frozen=True, kw_only=True)
class ShownAdjustment:
    kind: type[Adjustment]
    label: StrOrPromise
    percent: Decimal | None
    is_awaited: bool
    scheme_id: int
    row_id: int | None
    amount: Decimal | None = None

    @property
    def url(self) -> str:
        """Of its frozen percentage, or else of those that the scheme has."""
        source = self.kind.source
        if source and source.row_route and self.row_id:
            return reverse(source.row_route, args=[self.row_id])
        if source and source.list_route:
            return reverse(source.list_route, args=[self.scheme_id])
        return ""

    @property
    def templates(self) -> list[str]:
        return _templates(self.kind, "percent")


def _templates(kind: type[Adjustment], part: str) -> list[str]:
    """The adjustment's own, where it has one."""
    return [f"freight/adjustments/{kind.key}_{part}.html", f"freight/adjustments/{part}.html"]


def of_order(order: TransportOrder) -> list[ShownAdjustment]:
    return [
        ShownAdjustment(
            kind=kind,
            label=heading(kind.label),
            percent=percent,
            is_awaited=kind is order.waits_for,
            scheme_id=order.scheme_id,
            row_id=getattr(order, f"{kind.source.field}_id") if kind.source else None,
            amount=getattr(order, kind.amount_field),
        )
        for kind, percent in order.percents.items()
    ]


def in_any_currency(scheme: Scheme, on: date) -> list[ShownAdjustment]:
    """Those that an order taken on that day gets or waits for, whatever its currency."""
    order, found = TransportOrder(ordered_on=on), []
    for one in scheme.adjustments:
        if one.differs_by_currency:
            continue
        known = standing(one, scheme)
        if (now := one.percentage(order, known)) or one.lacks(order.currency, on, known):
            found.append(
                ShownAdjustment(
                    kind=type(one),
                    label=heading(one.short_label),
                    percent=now.percent if now else None,
                    is_awaited=now is None,
                    scheme_id=scheme.pk,
                    row_id=now.id if now else None,
                )
            )
    return found


@dataclass(frozen=True)
class TermsPanel:
    title: StrOrPromise
    rows: list[tuple[str, str]]
    templates: list[str]


def terms_panels(scheme: Scheme) -> list[TermsPanel]:
    return [
        TermsPanel(heading(one.label), rows(one), _templates(type(one), "terms"))
        for one in scheme.adjustments
    ]
