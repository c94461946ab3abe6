"""The deadlines that follow from a pledged item's own records (5.3, 5.9, 5.11-5.15)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import count, takewhile, zip_longest
from typing import NamedTuple

from core.dates import DAY, add_months
from lending.rules.collateral import Item
from lending.rules.deadlines import WARNING_DAYS, Duty, counted_from
from lending.rules.insurance import BASES, Cover, gaps


class Loss(NamedTuple):
    """An insured event."""

    id: int
    on: date
    notified_on: date | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class PolicyFile:
    id: int
    cover: Cover
    concluded_on: date
    copy_received_on: date | None = None
    premium: Decimal | None = None
    first_premium_on: date | None = None
    months_between_premiums: int | None = None  # without it there is one premium
    premiums_paid: Mapping[date, date] = field(default_factory=dict)  # by the day it was due
    proof_requested_on: date | None = None
    losses: tuple[Loss, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class ItemFile:
    item: Item
    policies: Sequence[PolicyFile] = ()
    reports_on: Sequence[date] = ()  # when each report of an accepted valuer came (1.29)
    revaluation_requested_on: date | None = None


class Implied(NamedTuple):
    """`key` tells it from the item's other deadlines, whatever else is entered later."""

    key: str
    duty: Duty
    start_on: date
    due_on: date
    met_on: date | None = None  # as far as the records show
    policy_id: int | None = None
    loss_id: int | None = None
    amount: Decimal | None = None


def _implied(duty: Duty, name: object, start_on: date, met_on: date | None = None) -> Implied:
    return Implied(f"{duty}:{name}", duty, start_on, counted_from(duty, start_on), met_on)


def _revaluations(file: ItemFile) -> Iterator[Implied]:
    """Six months from each report, and never less than the time allowed for a request."""
    if (asked_on := file.revaluation_requested_on) is None:
        return
    later = sorted({day for day in file.reports_on if day > asked_on})
    first_on = max((day for day in file.reports_on if day <= asked_on), default=None)
    earliest_on = counted_from(Duty.VALUATION, asked_on)
    for start_on, met_on in zip_longest([first_on or asked_on, *later], later):
        one = _implied(Duty.REVALUATION, start_on, start_on, met_on)
        has_report = first_on or start_on > asked_on
        yield one._replace(due_on=max(one.due_on, earliest_on) if has_report else earliest_on)


def _premiums(policy: PolicyFile) -> Iterator[Implied]:
    first_on, months = policy.first_premium_on, policy.months_between_premiums
    if first_on is None:
        return
    later = (add_months(first_on, months * number) for number in count(1)) if months else ()
    for day in [first_on, *takewhile(lambda day: day <= policy.cover.ends_on, later)]:
        yield _implied(Duty.PREMIUM, f"{policy.id}:{day}", day)._replace(amount=policy.premium)
        paid_on = policy.premiums_paid.get(day)
        if paid_on and paid_on >= (policy.proof_requested_on or date.max):
            yield _implied(Duty.PREMIUM_PROOF, f"{policy.id}:{day}", paid_on)


def _renewed_on(policy: PolicyFile, policies: Sequence[PolicyFile]) -> date | None:
    old = policy.cover
    return min(
        (
            new.copy_received_on
            for new in policies
            if new.copy_received_on
            and new.cover.starts_on > old.starts_on
            and new.cover.ends_on > old.ends_on
        ),
        default=None,
    )


def _of_policy(file: ItemFile, policy: PolicyFile, term_ends_on: date) -> Iterator[Implied]:
    item, ends_on = file.item, policy.cover.ends_on
    if ends_on < item.pledged_on:
        return
    start_on = max(policy.concluded_on, item.pledged_on)
    yield _implied(Duty.POLICY_COPY, policy.id, start_on, policy.copy_received_on)
    yield from _premiums(policy)
    if item.asset in BASES and ends_on < term_ends_on:
        yield _implied(Duty.RENEWAL, policy.id, ends_on, _renewed_on(policy, file.policies))
    for loss in policy.losses:
        notice = _implied(Duty.EVENT_NOTICE, loss.id, loss.on, loss.notified_on)
        yield notice._replace(loss_id=loss.id)


def implied(file: ItemFile, *, term_ends_on: date, on: date) -> Iterator[Implied]:
    """A gap in the insurance becomes a deadline only once it is near."""
    yield from _revaluations(file)
    covers = [policy.cover for policy in file.policies]
    for first_on, mended_on in gaps(file.item, covers, on + WARNING_DAYS * DAY):
        if first_on <= max(term_ends_on, on):
            met_on = mended_on if mended_on and mended_on <= on else None
            yield _implied(Duty.INSURANCE, first_on, first_on, met_on)
    for policy in file.policies:
        for one in _of_policy(file, policy, term_ends_on):
            yield one._replace(policy_id=policy.id)
