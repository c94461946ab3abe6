"""Where a contract's payment certificates stand."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache, cached_property

from django.db.models import OuterRef, QuerySet, Subquery

from contracts.models import Contract
from core import codec
from core.money import ZERO
from core.steps import Forbidden, Step
from indexation.models import (
    AdjustmentStatement,
    Certificate,
    CertificateStatus,
    Clause,
    StatementKind,
)
from indexation.rules.formula.certificates import Book, Reckoning, Wait, counts_reviews
from indexation.rules.formula.facts import NO_PAST, Facts, Past
from indexation.rules.formula.payments import Setting, total_cap
from indexation.rules.formula.terms import FormulaTerms
from indexation.rules.published import Published
from indexation.selectors.figures import published_figures
from indexation.selectors.formula_figures import formula_series
from indexation.wording.certificates import PREFIX
from series.models import Series

# By the field that the rule names: what to do about it here.
_LACKING = {"tender_on": "indexation.formula.tender-day-needed", "on": PREFIX + "needs-order"}


def said(code: str, **values: object) -> Step:
    return Step(PREFIX + code, values)


def standing_statements() -> QuerySet[AdjustmentStatement]:
    """The newest first."""
    return AdjustmentStatement.objects.filter(reversal=None)


def with_adjustments(certificates: QuerySet[Certificate]) -> QuerySet[Certificate]:
    own = standing_statements().filter(certificate=OuterRef("pk"))
    columns = {"statement_id": "pk", "adjustment": "total"}
    return certificates.annotate(
        **{name: Subquery(own.values(column)[:1]) for name, column in columns.items()}
    )


def payment_terms(contract: Contract) -> FormulaTerms | None:
    """None unless the contract's clause applies to payments."""
    clause = Clause.objects.filter(contract=contract).first()
    if clause is None:
        return None
    terms = clause.terms
    return None if clause.rule.takes_requests(terms) else codec.load(FormulaTerms, terms)


@dataclass(frozen=True)
class Pending:
    """A certificate with no statement, and what one would say now."""

    certificate: Certificate
    reckoning: Reckoning | None = None
    wait: Wait | None = None


class Standing:
    """One contract's certificates on one day. Each part is read when it is first asked for."""

    def __init__(
        self, contract: Contract, today: date, read: Callable[[Series], Published] | None = None
    ) -> None:
        self.contract, self.today = contract, today
        self._read = read or cache(published_figures)
        self.statements = standing_statements().filter(contract=contract)

    @cached_property
    def terms(self) -> FormulaTerms | None:
        return payment_terms(self.contract)

    @cached_property
    def last(self) -> AdjustmentStatement | None:
        return self.statements.first()

    @property
    def past(self) -> Past:
        return self.last.reckoning.after if self.last else NO_PAST

    @property
    def currency(self) -> str:
        return self.last.currency if self.last else self.contract.currency

    @cached_property
    def setting(self) -> Setting:
        assert self.terms
        contract = self.contract
        facts = Facts(
            tender_on=contract.tender_on,
            concluded_on=contract.concluded_on,
            in_force_on=contract.in_force_on,
            ends_on=contract.ends_on,
            due_on=contract.due_on,
            contract_value=contract.value,
        )
        return Setting(self.terms, facts)

    @property
    def cap(self) -> Decimal | None:
        if self.terms is None or self.contract.value is None:
            return None
        return total_cap(self.terms, self.setting.facts)

    @property
    def cap_left(self) -> Decimal | None:
        return None if (cap := self.cap) is None else max(cap - self.past.paid, ZERO)

    @property
    def is_at_cap(self) -> bool:
        """It holds decreases too."""
        return bool(self.last) and (cap := self.cap) is not None and abs(self.past.paid) >= cap

    def over(self, cap: Decimal | None) -> Step | None:
        """A cap, or the value that it is a share of, may be lowered after statements are issued."""
        paid = self.past.paid
        if cap is None or abs(paid) <= cap:
            return None
        return said("over-cap", paid=paid, cap=cap, excess=abs(paid) - cap)

    @property
    def over_cap(self) -> Step | None:
        return self.over(self.cap)

    @property
    def counts_reviews(self) -> bool:
        return self.terms is not None and counts_reviews(self.terms)

    @cached_property
    def _earlier(self) -> dict[str, Setting]:
        past = self.past
        bases = [past.basis, *(one.basis for one in past.open_payments)]
        numbers = {one.occasion.number for one in bases if one and one.occasion}
        numbers |= {one.number for one in past.open_payments}
        rows = self.statements.filter(certificate__number__in=numbers)
        stored = rows.values_list("certificate__number", "frozen__setting")
        return {number: codec.restore(Setting, setting) for number, setting in stored}

    @cached_property
    def series(self) -> dict[str, Series]:
        """Those of the clause, and of the certificates that may still be corrected."""
        found: dict[str, Series] = {}
        for setting in (self.setting, *self._earlier.values()):
            if not found.keys() >= set(setting.terms.series_codes):
                found |= formula_series(setting.terms, self.contract.organisation_id)
        return found

    @cached_property
    def book(self) -> Book:
        sources = {code: self._read(series) for code, series in self.series.items()}
        return Book(setting=self.setting, sources=sources, past=self.past, earlier=self._earlier)

    @cached_property
    def obstacle(self) -> Step | None:
        """Why no statement of any kind can be issued."""
        if self.terms is None:
            return said("needs-clause")
        if self.currency != self.contract.currency:
            return said("other-currency", currency=self.currency)
        if self.terms.total_cap_percent is not None and self.contract.value is None:
            return Step("indexation.formula.cap-needs-value")
        return None

    @cached_property
    def opened_on(self) -> date | None:
        opening = self.statements.filter(kind=StatementKind.OPENING).first()
        return opening.reckoning.occasion.on if opening else None

    def _worked(self, book: Book, certificate: Certificate) -> Reckoning | Wait:
        if certificate.currency != self.contract.currency:
            return Wait((said("entered-in", currency=certificate.currency),))
        if self.opened_on and certificate.dated_on <= self.opened_on:
            return Wait((said("already-counted", on=self.opened_on),))
        try:
            return book.certify(certificate.occasion, self.today)
        except Forbidden as error:
            code = _LACKING.get(error.field or "")
            return Wait((Step(code, error.step.values) if code else error.step,))

    def _pending(self, certificates: list[Certificate]) -> Iterator[Pending]:
        book, ahead = self.book, None
        for certificate in certificates:
            found = ahead or self._worked(book, certificate)
            if isinstance(found, Wait):
                ahead = ahead or Wait((said("behind", number=certificate.number),))
                yield Pending(certificate, wait=found)
            else:
                book = book.after(found)
                yield Pending(certificate, found)

    @cached_property
    def pending(self) -> list[Pending]:
        """In date order, each as if those before it were issued."""
        entered = self.contract.certificates.filter(status=CertificateStatus.ENTERED)
        certificates = list(entered.order_by("dated_on", "period_ends_on", "pk"))
        if certificates and self.obstacle:
            return [Pending(one, wait=Wait((self.obstacle,))) for one in certificates]
        return list(self._pending(certificates)) if certificates else []

    @property
    def ready(self) -> list[Pending]:
        return [one for one in self.pending if one.reckoning]

    def through(self, certificate: Certificate) -> list[Pending]:
        """It, after the earlier ones that must be issued with it. Empty if it is not pending."""
        ids = [one.certificate.pk for one in self.pending]
        return self.pending[: ids.index(certificate.pk) + 1] if certificate.pk in ids else []

    @cached_property
    def settlement(self) -> Reckoning | None:
        if self.obstacle or not self.past.open_payments:
            return None
        return self.book.settlement(self.today)

    @property
    def provisional_numbers(self) -> list[str]:
        """Of the certificates that are not settled yet."""
        open_ = self.past.open_payments
        return list(dict.fromkeys(one.number for one in open_ if one.basis.provisional))


def total_of(pending: list[Pending]) -> Decimal:
    return sum((one.reckoning.adjustment.total for one in pending if one.reckoning), ZERO)


def cautions(certificate: Certificate) -> Iterator[Step]:
    """The signs of a slip, for whoever is about to issue its statement."""
    contract = certificate.contract
    live = contract.certificates.exclude(status=CertificateStatus.CANCELLED)
    others = list(live.exclude(pk=certificate.pk).defer("bills"))
    for other in others:
        if (other.period_ends_on, other.amount) == (certificate.period_ends_on, certificate.amount):
            yield said("looks-twice", number=other.number)
    issued = [one for one in others if not one.is_entered]
    if later := [one for one in issued if one.dated_on > certificate.dated_on]:
        yield said("entered-late", number=later[0].number)
    earlier = [one.amount for one in others if one.dated_on <= certificate.dated_on]
    certified = sum(earlier, certificate.amount)
    if contract.value is not None and certified > contract.value:
        yield said("over-value", certified=certified, value=contract.value)
