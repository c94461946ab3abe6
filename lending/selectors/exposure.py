"""What customers owe or may still draw, and the collateral that stands against it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, Prefetch, QuerySet
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from core.money import ZERO, trimmed
from lending.ledger.market import bank_rate_code
from lending.models import Agreement, Collateral, Customer, Facility, Policy
from lending.models.security_labels import INSURED
from lending.rules.collateral import Coverage, coverage, worth
from lending.rules.insurance import Assessment, Insured, assess
from lending.rules.terms import EURO, DatedAmount
from series.selectors import find_series, last_figure

_STYLES = {
    Insured.INSURED: "paid",
    Insured.UNKNOWN: "pending",
    Insured.UNINSURED: "unpaid",
    Insured.UNDERINSURED: "unpaid",
}


@dataclass(frozen=True)
class Exposure:
    """In one currency, as last posted. Overdue principal is in both `outstanding` and `unpaid`."""

    currency: str
    outstanding: Decimal
    reserved: Decimal
    unused: Decimal
    unpaid: Decimal

    @property
    def total(self) -> Decimal:
        return self.outstanding + self.reserved + self.unused


def exposures(facilities: Iterable[Facility]) -> list[Exposure]:
    by_currency: dict[str, list[Facility]] = {}
    for facility in facilities:
        by_currency.setdefault(facility.currency, []).append(facility)
    parts = ("outstanding", "reserved", "unused", "unpaid")
    return [
        Exposure(currency, *(sum((getattr(row, part) for row in rows), ZERO) for part in parts))
        for currency, rows in sorted(by_currency.items())
    ]


class Weighing:
    """Sets collateral against facilities on one day, and reads each exchange rate once."""

    def __init__(self, on: date) -> None:
        self.on = on
        self._rates: dict[tuple[int, str], DatedAmount | None] = {}

    def _rate(self, organisation_id: int, currency: str) -> DatedAmount | None:
        key = organisation_id, currency
        if key not in self._rates:
            series = find_series(bank_rate_code(currency), organisation_id)
            figure = last_figure(series, self.on) if series else None
            self._rates[key] = None
            if figure and isinstance(figure.period, date):
                self._rates[key] = DatedAmount(figure.period, trimmed(figure.value, 2))
        return self._rates[key]

    def coverage(self, *agreements: Agreement) -> Coverage:
        facilities = [row for agreement in agreements for row in agreement.facilities.all()]
        rates = {
            row.currency: rate
            for row in facilities
            if row.currency != EURO and (rate := self._rate(row.organisation_id, row.currency))
        }
        items = (row.item for agreement in agreements for row in agreement.collateral.all())
        totals = {one.currency: one.total for one in exposures(facilities)}
        return coverage(items, totals, rates, self.on)


@dataclass(frozen=True)
class Standing:
    """An item on a day. A released one has no assessment."""

    collateral: Collateral
    value: Decimal | None
    insurance: Assessment | None

    @property
    def label(self) -> StrOrPromise:
        return INSURED[self.insurance.state] if self.insurance else _("Released")

    @property
    def style(self) -> str:
        """Of its tag on a page."""
        return _STYLES.get(self.insurance.state, "") if self.insurance else ""


def standing(collateral: Collateral, on: date) -> Standing:
    item, covers = collateral.item, [policy.cover for policy in collateral.policies.all()]
    value = worth(item, on)
    insurance = assess(item, covers, on) if item.is_pledged(on) else None
    return Standing(collateral, value.amount if value else None, insurance)


def with_records(collateral: QuerySet[Collateral]) -> QuerySet[Collateral]:
    policies = Policy.objects.select_related("insurer").prefetch_related("losses")
    return collateral.select_related("owner").prefetch_related(
        "valuations__valuer", Prefetch("policies", policies)
    )


def positions() -> QuerySet[Facility]:
    return Facility.objects.defer("snapshot", "signed_terms").order_by("pk")


def with_security(agreements: QuerySet[Agreement]) -> QuerySet[Agreement]:
    return agreements.prefetch_related(
        Prefetch("facilities", positions()),
        Prefetch("collateral", with_records(Collateral.objects.order_by("pk"))),
    )


def borrowers(customers: QuerySet[Customer]) -> QuerySet[Customer]:
    signed = Agreement.objects.filter(customer=OuterRef("pk"))
    return customers.filter(Exists(signed)).prefetch_related(Prefetch("facilities", positions()))


@dataclass(frozen=True)
class Secured:
    agreement: Agreement
    coverage: Coverage
    items: list[Standing]

    @property
    def facilities(self) -> list[tuple[Facility, Exposure]]:
        return [(row, exposures([row])[0]) for row in self.agreement.facilities.all()]


def _secured(agreement: Agreement, weighing: Weighing) -> Secured:
    items = [standing(row, weighing.on) for row in agreement.collateral.all()]
    return Secured(agreement, weighing.coverage(agreement), items)


def security_of(agreement_id: int, on: date) -> Secured:
    return _secured(with_security(Agreement.objects.all()).get(pk=agreement_id), Weighing(on))


@dataclass(frozen=True)
class Overview:
    exposures: list[Exposure]
    coverage: Coverage
    agreements: list[Secured]

    @property
    def unsecured(self) -> Decimal | None:
        """One agreement's spare collateral does not secure another."""
        gaps = [one.coverage.shortfall for one in self.agreements]
        return None if None in gaps else sum(filter(None, gaps), ZERO)


def overview(customer: Customer, on: date) -> Overview:
    agreements = list(with_security(customer.credit_agreements.order_by("pk")))
    weighing = Weighing(on)
    return Overview(
        exposures(row for agreement in agreements for row in agreement.facilities.all()),
        weighing.coverage(*agreements),
        [_secured(agreement, weighing) for agreement in agreements],
    )
