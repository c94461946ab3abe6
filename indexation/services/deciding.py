"""A request's way from draft to amendment."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contracts.models import Amendment
from contracts.selectors import priced
from contracts.services import apply_amendment
from contracts.services.approval import changes_price, priced_by_two, sets_price
from core import display
from core.approvals.descriptions import Change, Description
from core.dates import DAY
from core.models import Role, User
from core.sentences import sentence
from core.steps import as_json
from indexation.models import Recalculation, Status
from indexation.selectors import out_of_date
from indexation.selectors.recounts import Recount, recount
from indexation.selectors.requests import unconfirmed
from indexation.services.requests import locked_open, log, stored_claims, work_out
from indexation.services.verdicts import refresh_verdicts
from indexation.wording.moved import stays_label

DOMAIN = "indexation"


def _check_sound(request: Recalculation) -> None:
    if why := out_of_date(request):
        raise ValidationError(sentence(why.code, why.values))
    if not request.eligible:
        reasons = [sentence(one.step.code, one.step.values) for one in request.result.objections]
        raise ValidationError([_("The clause's conditions are not met."), *reasons])


@transaction.atomic
def send_request(*, request: Recalculation, by: User) -> Recalculation:
    """Record that the notice went out on the request's date, which decides the figure."""
    request = locked_open(request, by)
    if request.status != Status.DRAFT:
        raise ValidationError(_("This request has already been sent."))
    if request.requested_on > timezone.localdate():
        text = _("This request is dated %(day)s. Send it on that day, or change its date.")
        raise ValidationError(text % {"day": display.day(request.requested_on)})
    _check_sound(request)
    request.status, request.prepared_by = Status.SENT, request.prepared_by or by
    request.save(update_fields=["status", "prepared_by"])
    log(request, "request-sent", by, on=request.requested_on)
    return request


@transaction.atomic
def approve_request(
    *, request: Recalculation, by: User, version: str | None = None
) -> Recalculation:
    """Refuses a result other than the `version` seen, which by default is `request`'s."""
    seen = version or request.version
    request = locked_open(request, by, Role.APPROVER)
    if request.prepared_by_id is None:
        raise ValidationError(_("This review prepared itself. Somebody must send it first."))
    if request.is_author(by):
        raise ValidationError(_("You prepared this request, so somebody else must approve it."))
    if request.approved_by_id:
        raise ValidationError(_("This request has already been approved."))
    _check_unchanged(request, seen)
    _check_sound(request)
    request.approved_by, request.approved_on = by, timezone.localdate()
    request.save(update_fields=["approved_by", "approved_on"])
    log(request, "request-approved", by)
    return request


def _check_unchanged(request: Recalculation, seen: str) -> None:
    if request.version != seen:
        raise ValidationError(_("Somebody has just changed this request. Look at it again."))


def _close(request: Recalculation, status: Status, reason: str, by: User) -> Recalculation:
    request.status, request.reason = status, reason.strip()
    request.closed_on = timezone.localdate()
    request.clean_fields()
    request.save(update_fields=["status", "reason", "closed_on"])
    log(request, f"request-{status}", by, reason=request.reason or None)
    return request


@transaction.atomic
def reject_request(*, request: Recalculation, reason: str, by: User) -> Recalculation:
    """By us if it is theirs, by them if it is ours."""
    request = locked_open(request, by)
    if request.status != Status.SENT:
        raise ValidationError(_("A draft has not been sent, so it can only be withdrawn."))
    if not reason.strip():
        raise ValidationError({"reason": _("Say why the request is rejected.")})
    return _close(request, Status.REJECTED, reason, by)


@transaction.atomic
def withdraw_request(*, request: Recalculation, by: User, reason: str = "") -> Recalculation:
    return _close(locked_open(request, by), Status.WITHDRAWN, reason, by)


def _check_ready(request: Recalculation) -> None:
    if request.status != Status.SENT:
        raise ValidationError(_("Send the request to the other side before it is signed."))
    _check_sound(request)
    if why := unconfirmed(request):
        raise ValidationError(why)
    if request.awaits_approval:
        raise ValidationError(_("A second person must approve this request before it is signed."))


def _first_effective_on(request: Recalculation, signed_on: date) -> date:
    """An act on record for the day of signing was drawn up at the old prices, so it stays."""
    first = request.first_effective_on(signed_on)
    is_accepted = request.contract.acceptances.filter(accepted_on=signed_on).exists
    return first + DAY if first == signed_on and is_accepted() else first


def _effective_on(request: Recalculation, signed_on: date, named: date | None) -> date:
    if signed_on < request.requested_on:
        text = _("An amendment cannot be signed before the request, dated %(day)s.")
        raise ValidationError({"signed_on": text % {"day": display.day(request.requested_on)}})
    if signed_on > timezone.localdate():
        raise ValidationError({"signed_on": _("This day has not come yet.")})
    first = _first_effective_on(request, signed_on)
    if named and named < first:
        text = _("Under this clause the new rates apply from %(day)s at the earliest.")
        raise ValidationError({"effective_on": text % {"day": display.day(first)}})
    if named and request.contract.ends_on and named > max(request.contract.ends_on, first):
        text = _("The contract ended on %(day)s.")
        raise ValidationError(
            {"effective_on": text % {"day": display.day(request.contract.ends_on)}}
        )
    return named or first


def _mind_approval(
    request: Recalculation, signed_on: date, effective_on: date, counted: Recount | None, by: User
) -> None:
    """The approver saw neither the days nor a new count of orders, and both move money."""
    is_back_dated = signed_on < (request.approved_on or timezone.localdate())
    is_put_off = effective_on != _first_effective_on(request, signed_on)
    orders = priced(request.contract.orders.filter(item__is_indexed=True))
    reprices = orders.filter(Q(priced_on__gte=effective_on)).exists()
    if (is_back_dated and reprices) or (counted and counted.stays_less(request)):
        changes_price(by)
    elif is_back_dated or is_put_off or reprices or counted:
        sets_price(by)


def _describe_signing(
    *,
    request: Recalculation,
    signed_on: date,
    effective_on: date | None,
    recount_orders: bool,
    **_rest: object,
) -> Description:
    contract, facts, value = (
        request.contract,
        request.calculation.facts,
        request.result.contract_value,
    )
    first_on = effective_on or _first_effective_on(request, signed_on)
    counted = recount(request, first_on - DAY) if recount_orders else None
    changes = [
        Change(gettext_lazy("signed on"), None, signed_on),
        Change(gettext_lazy("new rates apply from"), None, first_on),
        *(
            Change(one.name, one.old_rate, one.new_rate, contract.currency)
            for one in (counted.proposal.lines if counted else request.lines.all())
        ),
    ]
    if counted and value is not None:
        now = counted.proposal.calculation
        value, label = now.result.contract_value, stays_label(facts)
        stays = facts.ordered_value, now.facts.ordered_value
        changes.append(Change(label, *stays, contract.currency))
    if value is not None:
        label = gettext_lazy("Contract value")
        changes.append(Change(label, facts.contract_value, value, contract.currency))
    return Description(request, changes, f"{contract.number}, {request}")


@priced_by_two("indexation.sign", gettext_lazy("Sign the amendment"), _describe_signing)
@transaction.atomic
def sign_amendment(
    *,
    request: Recalculation,
    signed_on: date,
    by: User,
    effective_on: date | None = None,
    recount_orders: bool = True,
    version: str | None = None,
) -> Amendment:
    """Create the amendment and its dated rates, once.

    Orders placed between the request and the new rates keep the old ones, so the contract value
    counts them too, unless `recount_orders` is off or the request gives its own total.
    """
    seen = version or request.version
    request = locked_open(request, by)
    _check_unchanged(request, seen)
    _check_ready(request)
    effective_on = _effective_on(request, signed_on, effective_on)
    counted = recount(request, effective_on - DAY) if recount_orders else None
    if by.organisation.asks_for_approval:
        _mind_approval(request, signed_on, effective_on, counted, by)
    if counted:
        confirmed = request.calculation.facts.releases
        work_out(
            request,
            stored_claims(request),
            confirmed=confirmed,
            ordered=counted.ordered,
            counted_on=counted.counted_on,
        )
    lines = request.lines.values_list("item", "new_rate")
    request.amendment = apply_amendment(
        contract=request.contract,
        signed_on=signed_on,
        effective_on=effective_on,
        rates={item: rate for item, rate in lines if rate is not None},
        new_value=request.result.contract_value,
        domain=DOMAIN,
        rates_version=request.rates_version,
        by=by,
    )
    request.status, request.closed_on = Status.AGREED, signed_on
    request.signed_names = as_json(request.names)
    request.save(update_fields=["amendment", "status", "closed_on", "signed_names"])
    log(request, "request-agreed", by, on=signed_on)
    refresh_verdicts([request.contract_id])
    return request.amendment


def amendment_reversed(amendment: Amendment, by: User) -> None:
    """Called by the contracts app, inside the reversal. The wait runs as if it was never signed."""
    request = Recalculation.objects.get(amendment=amendment)
    request.status = Status.REVERSED
    request.save(update_fields=["status"])
    log(request, "request-reversed", by)
    refresh_verdicts([request.contract_id])
