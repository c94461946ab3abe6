"""Entering a request and working it out. Every change takes the contract's lock first."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import TypedDict, Unpack

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from contracts.models import Contract
from contracts.services import lock_contract, rows
from core import events
from core.forms import validate_day
from core.models import Role, User
from core.money import trimmed
from core.sentences import sentence
from core.steps import as_json
from indexation.models import OPEN, Clause, RecalculatedRate, Recalculation, Status
from indexation.rules.claims import compare_claim
from indexation.rules.frozen import Calculation, freeze
from indexation.rules.results import month_of, reported
from indexation.rules.terms import Facts, Release
from indexation.selectors import clause_of, propose
from indexation.selectors.figures import Figures
from indexation.selectors.proposals import Confirmed
from indexation.selectors.requests import essentials, grave_warnings

BY_CERTIFICATE = "indexation.formula.by-certificate"

Claims = Mapping[int, Decimal | None]  # claimed rates, by item id


class RequestFields(TypedDict, total=False):
    """One that is left out keeps its value."""

    requested_on: date
    note: str
    ordered_value: Decimal | None
    claimed_percent: Decimal | None


def locked_open(request: Recalculation, by: User, role: Role = Role.OFFICER) -> Recalculation:
    """The request as it now stands, with nobody else acting on its contract."""
    rows.authorise(by, request, role=role)
    contract = lock_contract(request.contract)
    request = Recalculation.objects.get(pk=request.pk)
    request.contract = contract
    check_open(request)
    return request


def check_open(request: Recalculation) -> None:
    if request.status == Status.AGREED:
        raise ValidationError(_("This request has already been signed. Nothing was applied twice."))
    if not request.is_open:
        raise ValidationError(_("This request is closed. Enter a new one."))


def log(request: Recalculation, code: str, by: User | None, **values: object) -> None:
    """On the request's own timeline and on its contract's."""
    for subject in (request, request.contract):
        events.record(subject, f"indexation.{code}", by=by, number=request.number, **values)


@transaction.atomic
def create_request(
    *,
    contract: Contract,
    requested_on: date,
    by: User,
    initiator: str | None = None,
    note: str = "",
    ordered_value: Decimal | None = None,
    claimed_percent: Decimal | None = None,
    claimed_rates: Claims | None = None,
) -> Recalculation:
    """Ours unless `initiator` names the other side. It is kept even if it does not qualify."""
    rows.authorise(by, contract)
    request = _numbered(
        lock_contract(contract),
        initiator,
        requested_on=requested_on,
        note=note,
        ordered_value=ordered_value,
        claimed_percent=claimed_percent,
        prepared_by=by,
    )
    return _enter(request, claimed_rates or {}, by)


@transaction.atomic
def prepare_review(*, contract: Contract, on: date) -> Recalculation:
    """Our draft of a review that the clause itself calls for. Whoever sends it is its author."""
    return _enter(_numbered(lock_contract(contract), requested_on=on), {}, None)


def discard_untouched(contract: Contract, by: User) -> None:
    """Drafts that prepared themselves, and that nobody has changed, shared or sent."""
    for draft in contract.recalculations.filter(status=Status.DRAFT, prepared_by=None):
        if not events.timeline(draft).filter(by__isnull=False).exists():
            events.record(contract, "core.deleted", by=by, name=str(draft))
            contract.scheduled_reviews.filter(request=draft).delete()
            draft.delete()


def _numbered(contract: Contract, initiator: str | None = None, **fields: object) -> Recalculation:
    return Recalculation(
        organisation_id=contract.organisation_id,
        contract=contract,
        number=(contract.recalculations.aggregate(last=Max("number"))["last"] or 0) + 1,
        initiator=initiator or contract.our_side,
        **fields,
    )


def _enter(request: Recalculation, claims: Claims, by: User | None) -> Recalculation:
    same_side = request.contract.recalculations.filter(status__in=OPEN, initiator=request.initiator)
    if other := same_side.first():
        text = _("Request %(number)s from this party is still open. Finish or withdraw it first.")
        raise ValidationError({"initiator": text % {"number": other.number}})
    request.status = Status.DRAFT if request.is_ours else Status.SENT
    work_out(request, claims)
    code = "request-drafted" if request.is_ours else "request-received"
    log(request, code, by, on=request.requested_on)
    return request


@transaction.atomic
def change_request(
    *,
    request: Recalculation,
    by: User,
    claimed_rates: Claims | None = None,
    **fields: Unpack[RequestFields],
) -> Recalculation:
    """Work it out again, on the contract as it now stands and with any `fields` changed."""
    request = locked_open(request, by)
    moved = fields.get("requested_on", request.requested_on) != request.requested_on
    if moved and request.is_ours and request.status == Status.SENT:
        text = _("A request that was sent keeps its date. Withdraw it and enter a new one.")
        raise ValidationError({"requested_on": text})
    for name, value in fields.items():
        setattr(request, name, value)
    rework(request, by, claimed_rates, () if moved else request.calculation.facts.releases)
    log(request, "request-reworked", by, on=request.requested_on)
    return request


def stored_claims(request: Recalculation) -> Claims:
    return dict(request.lines.exclude(item=None).values_list("item", "claimed_rate"))


def rework(
    request: Recalculation, by: User, claims: Claims | None, confirmed: tuple[Release, ...]
) -> None:
    """An approval lasts only while the outcome is the one that was approved."""
    before, version = request.calculation, request.rates_version
    if claims is None:
        indexed = set(request.contract.items.filter(is_indexed=True).values_list("pk", flat=True))
        claims = {item: rate for item, rate in stored_claims(request).items() if item in indexed}
    if not Clause.objects.filter(contract=request.contract, series=request.series_id).exists():
        confirmed = tuple(one for one in confirmed if one.series)
    work_out(request, claims, confirmed=confirmed)
    if _approved(before, version) != _approved(request.calculation, request.rates_version):
        request.earlier_authors = sorted(
            filter(None, {*request.earlier_authors, request.prepared_by_id})
        )
        request.prepared_by, request.approved_by, request.approved_on = by, None, None
        request.save(update_fields=["earlier_authors", "prepared_by", "approved_by", "approved_on"])


def _approved(calculation: Calculation, rates_version: int) -> tuple[object, ...]:
    """The request's date is the first day of signing, so it decides which orders are repriced."""
    facts, value = calculation.facts, calculation.result.contract_value
    history = facts.requested_on, facts.previous
    warnings = grave_warnings(calculation)
    return essentials(calculation), value, calculation.terms, history, rates_version, warnings


def work_out(
    request: Recalculation,
    claims: Claims,
    *,
    confirmed: Confirmed = None,
    ordered: Decimal | None = None,
    counted_on: date | None = None,
) -> None:
    """Run the rule and save the request with its result. The caller holds the contract's lock."""
    clause = clause_of(request.contract)
    if clause is None:
        raise ValidationError(_("This contract has no price clause. Add one first."))
    if not clause.rule.takes_requests(clause.terms):
        raise ValidationError(sentence(BY_CERTIFICATE))
    _check_entries(request)
    proposal = propose(
        clause,
        request.requested_on,
        ordered=request.ordered_value if ordered is None else ordered,
        confirmed=confirmed,
        is_counted=request.ordered_value is None,
        counted_on=counted_on,
    )
    calculation, lines = proposal.calculation, proposal.lines
    _check_against(request, lines, claims, calculation.facts)
    if fault := calculation.result.fault:
        raise ValidationError(sentence(fault.code, fault.values))
    for line in lines:
        line.claimed_rate = claims.get(line.item_id or 0)
        _check_line(line)
    result = calculation.result
    claimed = None if request.claimed_percent is None else trimmed(request.claimed_percent)
    published = proposal.published.confirming_all(calculation.facts.releases)
    if not request.is_ours:
        published = Figures().for_claims(clause, published)
    request.claim_steps = as_json(
        compare_claim(calculation, published, claimed, [line.claimed_rate for line in lines])
    )
    request.frozen, request.calculation = freeze(calculation), calculation
    request.kind, request.series = clause.kind, clause.series
    request.start_figure_id = result.start.id if result.start else None
    request.end_figure_id = result.end.id if result.end else None
    request.end_month = month_of(result.end).first_day if result.end else None
    if result.carried and result.carried.end_month:
        request.end_month = result.carried.end_month.first_day
    request.cited = [] if request.end_figure_id else as_json(result.figures)
    request.carried = as_json(result.carried)
    request.eligible, request.applied_percent = (
        result.eligible,
        None if result.applied is None else reported(result.applied),
    )
    request.rates_version = request.contract.rates_version
    request.full_clean(validate_constraints=False)
    request.save()
    request.lines.all().delete()
    for line in lines:
        line.recalculation = request
    RecalculatedRate.objects.bulk_create(lines, batch_size=1000)


def _check_entries(request: Recalculation) -> None:
    try:
        validate_day(request.requested_on)
    except ValidationError as error:
        raise ValidationError({"requested_on": error.messages}) from None
    if not request.is_ours and request.requested_on > timezone.localdate():
        raise ValidationError({"requested_on": _("This day has not come yet.")})


def _check_against(
    request: Recalculation, lines: list[RecalculatedRate], claims: Claims, facts: Facts
) -> None:
    if not lines and not (facts.scope and facts.scope.is_fixed_price):
        raise ValidationError(_("This contract has no indexed rate yet. Add its rates first."))
    if not claims.keys() <= {line.item_id for line in lines}:
        raise ValidationError({"claimed_rates": _("This is not an indexed item of the contract.")})
    if request.is_ours and (request.claimed_percent is not None or any(claims.values())):
        text = _("Only a request from the other side has a claim to compare.")
        raise ValidationError({"initiator": text})
    if facts.contract_value is None or request.ordered_value is None:
        return
    if request.ordered_value > facts.contract_value:
        text = _("More cannot be ordered or accepted than the contract's value.")
        raise ValidationError({"ordered_value": text})
    if request.ordered_value < (before := facts.previous_ordered_value):
        text = sentence("indexation.ordered-below-previous", {"ordered": before})
        raise ValidationError({"ordered_value": text})


def _check_line(line: RecalculatedRate) -> None:
    try:
        line.clean_fields(exclude=["organisation", "recalculation", "item"])
    except ValidationError as error:
        raise ValidationError(f"{line.name}: {' '.join(error.messages)}") from None
