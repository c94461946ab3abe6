"""Entering payment certificates. No money moves until a statement is issued."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from contracts.models import Contract
from contracts.services import lock_contract, rows
from core import codec, events
from core.models import User
from core.money import ZERO, cents
from core.sentences import sentence
from indexation.models import Certificate, CertificateStatus, CertifiedBill
from indexation.rules.formula.terms import MOST_REVIEWS, FormulaTerms
from indexation.selectors.certificates import payment_terms, standing_statements
from indexation.services.certificate_alerts import refresh_alerts
from indexation.wording.certificates import PREFIX


def required_terms(contract: Contract) -> FormulaTerms:
    if (terms := payment_terms(contract)) is None:
        raise ValidationError(sentence(PREFIX + "needs-clause"))
    return terms


def follow_clause(contract: Contract) -> None:
    """Called in the transaction that changed or removed the clause."""
    is_adjusted = standing_statements().filter(contract=contract).exists()
    if is_adjusted and payment_terms(contract) is None:
        raise ValidationError(sentence(PREFIX + "clause-in-use"))
    if is_adjusted or contract.certificates.exists():
        refresh_alerts(contract)


def follow_contract(contract: Contract, changed: Collection[str]) -> None:
    """Called in the transaction that changed those fields."""
    if "currency" not in changed:
        return
    issued = standing_statements().filter(contract=contract).exclude(currency=contract.currency)
    if currency := issued.values_list("currency", flat=True).first():
        text = _("Statements of adjustment have been issued in %(currency)s. Reverse them first.")
        raise ValidationError({"currency": text % {"currency": currency}})


def number_key(number: str) -> str:
    """`PŚP 1/2024` and `pśp1/2024` are the same certificate."""
    return "".join(number.casefold().split())


def _bill_fault(bill: CertifiedBill) -> tuple[str, str] | None:
    for name in ("amount", "excluded"):
        value: Decimal = getattr(bill, name)
        if not value.is_finite() or value != cents(value):
            return name, _("Give the amount in whole cents.")
    if not min(bill.amount, ZERO) <= bill.excluded <= max(bill.amount, ZERO):
        return "excluded", _("The part that is not indexed must lie between zero and the amount.")
    return None


def checked_bills(terms: FormulaTerms, bills: Sequence[CertifiedBill]) -> list[CertifiedBill]:
    """In the clause's order."""
    groups, order = [bill.group for bill in bills], list(terms.formulas)
    if not bills:
        raise ValidationError({"amount": sentence("indexation.formula.amount-needed")})
    if len(set(groups)) < len(groups):
        raise ValidationError({"bills": _("Give one amount for each group.")})
    for bill in bills:
        if bill.group not in order:
            text = sentence("indexation.formula.no-such-group", {"name": bill.group})
            raise ValidationError({"bills": text})
        if fault := _bill_fault(bill):
            name, text = fault
            raise ValidationError(
                {"bills": f"{bill.group}: {text}"} if bill.group else {name: text}
            )
    return [
        replace(bill, amount=cents(bill.amount), excluded=cents(bill.excluded))
        for bill in sorted(bills, key=lambda bill: order.index(bill.group))
    ]


def live_certificates(contract: Contract) -> dict[str, Certificate]:
    live = contract.certificates.exclude(status=CertificateStatus.CANCELLED)
    return {number_key(one.number): one for one in live}


def _fields(
    contract: Contract, number: str, bills: Sequence[CertifiedBill], own_id: int | None = None
) -> dict[str, object]:
    bills = checked_bills(required_terms(contract), bills)
    live = contract.certificates.exclude(status=CertificateStatus.CANCELLED).exclude(pk=own_id or 0)
    numbers = live.values_list("number", flat=True)
    if len(numbers) >= MOST_REVIEWS:
        text = _("A contract can have up to %(most)s certificates.")
        raise ValidationError(text % {"most": MOST_REVIEWS})
    if number_key(number) in map(number_key, numbers):
        raise ValidationError({"number": _("This certificate has already been entered.")})
    return {
        "number": " ".join(number.split()),
        "bills": codec.dump(bills),
        "amount": sum(bill.amount for bill in bills),
        "excluded": sum(bill.excluded for bill in bills),
        "currency": contract.currency,
    }


def store_certificate(
    *,
    contract: Contract,
    number: str,
    dated_on: date,
    period_ends_on: date,
    bills: Sequence[CertifiedBill],
    by: User,
) -> Certificate:
    """For a caller that holds the contract, and refreshes its alerts afterwards."""
    certificate = Certificate(
        organisation_id=contract.organisation_id,
        contract=contract,
        dated_on=dated_on,
        period_ends_on=period_ends_on,
        entered_by=by,
        **_fields(contract, number, bills),
    )
    rows.saved(certificate)
    values = {"number": certificate.number, "amount": certificate.amount}
    events.record(certificate, PREFIX + "entered", by=by, currency=contract.currency, **values)
    return certificate


@transaction.atomic
def enter_certificate(
    *,
    contract: Contract,
    number: str,
    dated_on: date,
    period_ends_on: date,
    bills: Sequence[CertifiedBill],
    by: User,
) -> Certificate:
    rows.authorise(by, contract)
    contract = lock_contract(contract)
    certificate = store_certificate(
        contract=contract,
        number=number,
        dated_on=dated_on,
        period_ends_on=period_ends_on,
        bills=bills,
        by=by,
    )
    refresh_alerts(contract)
    return certificate


def require_entered(certificate: Certificate) -> None:
    if certificate.status == CertificateStatus.CANCELLED:
        raise ValidationError(_("This certificate has been cancelled."))
    if not certificate.is_entered:
        raise ValidationError(
            _("Its statement has been issued. To change anything, reverse that statement first.")
        )


def held_unissued(certificate: Certificate, by: User) -> Certificate:
    """As it now stands, under its contract's lock."""
    rows.authorise(by, certificate)
    contract = lock_contract(certificate.contract)
    certificate = rows.locked(certificate)
    certificate.contract = contract
    require_entered(certificate)
    return certificate


@transaction.atomic
def change_certificate(
    *,
    certificate: Certificate,
    by: User,
    number: str | None = None,
    dated_on: date | None = None,
    period_ends_on: date | None = None,
    bills: Sequence[CertifiedBill] | None = None,
) -> Certificate:
    """What is left out stays."""
    certificate = held_unissued(certificate, by)
    contract = certificate.contract
    number = certificate.number if number is None else number
    fields = _fields(
        contract, number, certificate.certified if bills is None else bills, certificate.pk
    )
    fields["dated_on"] = dated_on or certificate.dated_on
    fields["period_ends_on"] = period_ends_on or certificate.period_ends_on
    events.record_change(certificate, certificate, rows.update(certificate, fields), by=by)
    refresh_alerts(contract)
    return certificate


@transaction.atomic
def remove_certificate(*, certificate: Certificate, by: User) -> None:
    """One that a reversed statement names is kept, as cancelled. Its number is free again."""
    certificate = held_unissued(certificate, by)
    contract = certificate.contract
    events.record(contract, PREFIX + "removed", by=by, number=certificate.number)
    if certificate.statements.exists():
        certificate.status = CertificateStatus.CANCELLED
        certificate.save(update_fields=["status"])
    else:
        rows.delete(certificate)
    refresh_alerts(contract)
