"""Issuing and reversing the statements that adjust payment certificates."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contracts.models import Contract
from contracts.services import lock_contract, rows
from contracts.services.approval import changes_price, priced_by_two
from core import codec, display, events
from core.approvals.descriptions import Change, Description
from core.models import Role, User
from core.sentences import sentence
from core.steps import Forbidden
from indexation.models import (
    AdjustmentReversal,
    AdjustmentStatement,
    Certificate,
    CertificateStatus,
    StatementKind,
)
from indexation.models.certificate import Particulars
from indexation.models.names import Names
from indexation.rules.formula.certificates import Reckoning
from indexation.selectors.certificates import (
    Standing,
    said,
    standing_statements,
    total_of,
)
from indexation.services.certificate_alerts import refresh_alerts
from indexation.services.certificates import held_unissued
from indexation.services.verdicts import refresh_verdicts
from indexation.wording.certificates import PREFIX

_TOTAL = gettext_lazy("adjustment without VAT")


def _today(contract: Contract) -> Standing:
    return Standing(contract, timezone.localdate())


def _held(contract: Contract, by: User) -> Standing:
    rows.authorise(by, contract)
    standing = _today(lock_contract(contract))
    if standing.obstacle:
        raise Forbidden(standing.obstacle)
    return standing


def _as_shown(total: Decimal, expected: Decimal | None, currency: str) -> None:
    if expected is not None and total != expected:
        text = _("Something has changed, and the adjustment is now %(total)s. Check it again.")
        raise ValidationError(text % {"total": display.money(total, currency)})


def _store(
    standing: Standing,
    kind: StatementKind,
    reckoning: Reckoning,
    by: User,
    certificate: Certificate | None = None,
) -> AdjustmentStatement:
    contract = standing.contract
    changes_price(by)
    particulars = Particulars(
        names=Names.of(contract),
        bills=certificate.certified if certificate else (),
        own_series={code: one.name for code, one in standing.series.items() if not one.is_official},
    )
    last = contract.adjustment_statements.aggregate(last=Max("number"))["last"]
    statement = AdjustmentStatement(
        organisation_id=contract.organisation_id,
        contract=contract,
        number=(last or 0) + 1,
        kind=kind,
        certificate=certificate,
        issued_on=standing.today,
        total=reckoning.adjustment.total,
        currency=contract.currency,
        frozen=codec.dump(reckoning),
        copied=codec.dump(particulars),
        issued_by=by,
    )
    rows.saved(statement)
    values = {"number": statement.number, "total": statement.total, "currency": contract.currency}
    if certificate:
        certificate.status = CertificateStatus.ISSUED
        certificate.save(update_fields=["status"])
        values["certificate_number"] = certificate.number
    for subject in filter(None, (contract, certificate)):
        events.record(subject, f"{PREFIX}issued-{kind}", by=by, **values)
    return statement


def _refresh(contract: Contract) -> None:
    refresh_verdicts([contract.pk])
    refresh_alerts(contract)


def _corrections(reckoning: Reckoning, currency: str) -> list[Change]:
    return [
        Change(said("correction-of", number=one.number), None, one.difference, currency)
        for one in reckoning.adjustment.corrections
    ]


def _describe_issue(*, certificate: Certificate, **_rest: object) -> Description:
    contract, changes = certificate.contract, []
    for pending in _today(contract).through(certificate):
        if reckoning := pending.reckoning:
            one = pending.certificate
            values = {"on": one.dated_on, "period_ends_on": one.period_ends_on}
            label = said("proposed", number=one.number, amount=one.amount - one.excluded, **values)
            changes += _corrections(reckoning, one.currency)
            changes.append(Change(label, None, reckoning.adjustment.own, one.currency))
    return Description(certificate, changes, f"{contract.number}, {certificate.number}")


@priced_by_two(
    "indexation.issue-statement", gettext_lazy("Issue a statement of adjustment"), _describe_issue
)
@transaction.atomic
def issue_statement(
    *, certificate: Certificate, by: User, expected_total: Decimal | None = None
) -> AdjustmentStatement:
    """Earlier certificates with no statement get theirs first, since the cap goes in date order.

    `expected_total` is what the user was shown for all of them together.
    """
    certificate = held_unissued(certificate, by)
    standing = _today(certificate.contract)
    pending = standing.through(certificate)
    if wait := pending[-1].wait:
        raise ValidationError([sentence(why.code, why.values) for why in wait.reasons])
    _as_shown(total_of(pending), expected_total, standing.currency)
    issued = [
        _store(standing, StatementKind.CERTIFICATE, one.reckoning, by, one.certificate)
        for one in pending
        if one.reckoning
    ]
    _refresh(standing.contract)
    return issued[-1]


def _describe_settlement(*, contract: Contract, **_rest: object) -> Description:
    found = _today(contract).settlement
    return Description(contract, _corrections(found, contract.currency) if found else [])


@priced_by_two(
    "indexation.settle-certificates",
    gettext_lazy("Settle earlier certificates"),
    _describe_settlement,
)
@transaction.atomic
def settle_certificates(
    *, contract: Contract, by: User, expected_total: Decimal | None = None
) -> AdjustmentStatement:
    """Carry what late and revised figures change, without waiting for another certificate."""
    standing = _held(contract, by)
    if (reckoning := standing.settlement) is None:
        raise Forbidden(said("nothing-to-settle"))
    _as_shown(reckoning.adjustment.total, expected_total, standing.currency)
    statement = _store(standing, StatementKind.SETTLEMENT, reckoning, by)
    _refresh(standing.contract)
    return statement


def _describe_opening(
    *,
    contract: Contract,
    paid: Decimal,
    until_on: date,
    reviews: int,
    applied: Mapping[str, Decimal] | None,
    **_rest: object,
) -> Description:
    changes = [
        Change(_TOTAL, None, paid, contract.currency),
        Change(gettext_lazy("Date of the last certificate that it covers"), None, until_on),
    ]
    if reviews:
        changes.append(Change(gettext_lazy("Reviews so far"), None, reviews))
    label = gettext_lazy("Last percentage applied")
    for group, percent in (applied or {}).items():
        changes.append(Change([label, group] if group else label, None, percent))
    return Description(contract, changes)


def _check_opening_day(standing: Standing, until_on: date) -> None:
    contract, text = standing.contract, ""
    issued = contract.certificates.filter(status=CertificateStatus.ISSUED)
    if until_on > standing.today:
        text = _("This day has not come yet.")
    elif until_on < contract.concluded_on:
        text = _("The contract was not concluded until %(day)s.")
        text %= {"day": display.day(contract.concluded_on)}
    elif counted := issued.filter(dated_on__lte=until_on).first():
        text = _("Certificate %(number)s is no later than this, and was adjusted here.")
        text %= {"number": counted.number}
    if text:
        raise ValidationError({"until_on": text})


def _check_reviews(standing: Standing, reviews: int, applied: Mapping[str, Decimal]) -> None:
    terms = standing.setting.terms
    if (reviews or applied) and not (standing.counts_reviews and reviews > 0):
        text = _("Give this only for reviews that were held, under a clause that counts them.")
        raise ValidationError({"reviews": text})
    if reviews and standing.last:
        text = _("The statements issued here did not count these reviews. Reverse them first.")
        raise ValidationError({"reviews": text})
    if reviews and terms.interval_months and applied.keys() != terms.formulas.keys():
        text = _("Give the last percentage for each formula: it holds until the next review.")
        raise ValidationError({"applied": text})


@priced_by_two(
    "indexation.record-earlier-adjustments",
    gettext_lazy("Record adjustments made before Ratebook"),
    _describe_opening,
)
@transaction.atomic
def record_earlier_adjustments(
    *,
    contract: Contract,
    paid: Decimal,
    until_on: date,
    by: User,
    reviews: int = 0,
    applied: Mapping[str, Decimal] | None = None,
) -> AdjustmentStatement:
    """Their sum counts towards the total cap. With `reviews`, the last was held on `until_on`."""
    standing, applied = _held(contract, by), applied or {}
    if standing.statements.filter(kind=StatementKind.OPENING).exists():
        raise ValidationError(
            _("These are on record already. To correct them, reverse that entry.")
        )
    _check_opening_day(standing, until_on)
    _check_reviews(standing, reviews, applied)
    reckoning = standing.book.opening(on=until_on, paid=paid, reviews=reviews, applied=applied)
    statement = _store(standing, StatementKind.OPENING, reckoning, by)
    _refresh(standing.contract)
    return statement


def resting_on(statement: AdjustmentStatement) -> list[AdjustmentStatement]:
    """It and the later ones that stand, the newest first."""
    return list(standing_statements().filter(contract=statement.contract_id, pk__gte=statement.pk))


def _describe_reversal(
    *, statement: AdjustmentStatement, reason: str, **_rest: object
) -> Description:
    changes = [
        Change(said("statement", number=one.number), one.total, None, one.currency)
        for one in resting_on(statement)
    ]
    changes.append(Change(gettext_lazy("reason"), None, reason))
    return Description(statement, changes, statement.contract.number)


@priced_by_two(
    "indexation.reverse-statement",
    gettext_lazy("Reverse a statement of adjustment"),
    _describe_reversal,
)
@transaction.atomic
def reverse_statement(
    *, statement: AdjustmentStatement, reason: str, by: User, later: int = 0
) -> AdjustmentReversal:
    """Its certificate can then be corrected and issued again.

    Each later statement started from its sum, so they go with it; `later` says how many the user
    means to reverse.
    """
    rows.authorise(by, statement, role=Role.APPROVER)
    contract, going = lock_contract(statement.contract), resting_on(statement)
    if statement not in going:
        raise ValidationError(_("This statement has already been reversed."))
    if len(going) - 1 != later:
        raise Forbidden(said("later-statements", count=len(going) - 1))
    changes_price(by)
    for one in going:
        reversal = AdjustmentReversal(
            organisation_id=contract.organisation_id,
            statement=one,
            reason=reason.strip(),
            reversed_on=timezone.localdate(),
            reversed_by=by,
        )
        rows.saved(reversal)
        if certificate := one.certificate:
            certificate.status = CertificateStatus.ENTERED
            certificate.save(update_fields=["status"])
        values = {"number": one.number, "reason": reversal.reason}
        for subject in filter(None, (contract, certificate)):
            events.record(subject, PREFIX + "reversed", by=by, **values)
    _refresh(contract)
    return reversal
