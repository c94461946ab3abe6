"""Saying whether a typed amendment takes the place of a recalculation."""

from dataclasses import asdict, replace
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contracts.models import Amendment, Reversal
from contracts.selectors.domains import Answer
from contracts.services import lock_contract, rows
from contracts.services.approval import changes_price, priced_by_two, sets_price
from core import display, events
from core.approvals.descriptions import Description, edits
from core.dates import DAY, Month
from core.models import User
from core.sentences import sentence
from indexation.models import OPEN, Clause, Settlement
from indexation.selectors import clause_of, facts_of, figures_of
from indexation.selectors.history import Ordered
from indexation.selectors.settlements import answer_step
from indexation.services.requests import BY_CERTIFICATE
from indexation.services.verdicts import refresh_verdicts


def answerable_clause(amendment: Amendment) -> Clause:
    """The clause that the question is about; refuses where it is not, or no longer, open."""
    clause = clause_of(amendment.contract_id)
    if clause is None:
        text = _("This contract has no price clause, so there is no recalculation to settle.")
    elif not clause.rule.takes_requests(clause.terms):
        text = sentence(BY_CERTIFICATE)
    elif amendment.domain:
        text = _("This amendment was worked out here, so there is nothing to say of it.")
    elif Reversal.objects.filter(amendment=amendment).exists():
        text = _("This amendment has already been reversed.")
    elif amendment.pk < (clause.last_amendment_id or 0):
        text = _("A later amendment builds on this one. Reverse that one first.")
    else:
        return clause
    raise ValidationError(text)


def _end_month(clause: Clause, amendment: Amendment, named: date | None) -> Month:
    """Never before the start index, or a stretch of the index would count twice."""
    on = amendment.signed_on
    facts = facts_of(clause, on, before=amendment.pk)
    start, end = clause.rule.months_on(clause.terms, facts, figures_of(clause))
    if named:
        if Month.of(named) > Month.of(on):
            raise ValidationError({"index_month": sentence("indexation.index-after-signing")})
        if Month.of(named) < start:
            text = _("The change is measured from %(month)s, so it cannot end earlier.")
            raise ValidationError({"index_month": text % {"month": display.month(start)}})
        return Month.of(named)
    asked = clause.contract.recalculations.filter(status__in=OPEN, requested_on__lte=on)
    if day := asked.filter(eligible=True).values_list("end_month", flat=True).first():
        return max(start, Month.of(day))
    return max(start, end)


def _check_ordered(amendment: Amendment, answer: Answer) -> None:
    orders, stated = Ordered(amendment.contract, before=amendment.pk), answer.ordered_value
    old, new = amendment.old_value, amendment.new_value
    if stated is None:
        moves_value = old is not None and new not in (None, old)
        if answer.keeps_start and moves_value and not orders.has_news(amendment.effective_on - DAY):
            text = _("No orders on record say this, and the next contract value depends on it.")
            raise ValidationError({"ordered_value": text})
    elif (value := old if new is None else new) is not None and stated > value:
        raise ValidationError({"ordered_value": sentence("indexation.ordered-over-value")})
    elif stated < (before := orders.at_last_recalculation):
        text = sentence("indexation.ordered-below-previous", {"ordered": before})
        raise ValidationError({"ordered_value": text})


def _store(amendment: Amendment, answer: Answer, by: User) -> Settlement:
    clause = answerable_clause(amendment)
    if answer.settles_recalculation and clause.rule.has_start_index:
        _check_ordered(amendment, answer)
        month = _end_month(clause, amendment, answer.index_month)
        answer = replace(answer, index_month=month.first_day)
    elif given := [
        name for name in ("index_month", "keeps_start", "ordered_value") if getattr(answer, name)
    ]:
        text = _("This applies only to an amendment that settles an index ratio.")
        raise ValidationError(dict.fromkeys(given, text))
    else:
        answer = Answer(settles_recalculation=answer.settles_recalculation)
    row = Settlement.objects.filter(amendment=amendment).first() or Settlement(
        organisation_id=amendment.organisation_id, amendment=amendment
    )
    is_new, changed = row.pk is None, rows.update(row, asdict(answer))
    if is_new or changed:
        (sets_price if is_new else changes_price)(by)
        step = answer_step(row, clause)
        events.record(amendment.contract, step.code, by=by, **step.values)
    return row


def amendment_typed(amendment: Amendment, answer: Answer | None, by: User) -> None:
    """Called by the contracts app, inside the transaction that records it."""
    clause = clause_of(amendment.contract_id)
    is_moot = clause is not None and not clause.rule.takes_requests(clause.terms)
    if answer and (answer.settles_recalculation or not is_moot):
        _store(amendment, answer, by)
    refresh_verdicts([amendment.contract_id])


def typed_amendment_reversed(amendment: Amendment) -> None:
    """Its answer counts only while it stands."""
    refresh_verdicts([amendment.contract_id])


def _describe(*, amendment: Amendment, by: User, **answer: object) -> Description:
    row = Settlement.objects.filter(amendment=amendment).first()
    given = answer if row else {name: one for name, one in answer.items() if one is not None}
    name = f"{amendment.contract.number}, {amendment}"
    return Description(amendment, edits(row or Settlement(), given, is_new=not row), name)


@priced_by_two(
    "indexation.settle", gettext_lazy("Say whether it settles the recalculation"), _describe
)
@transaction.atomic
def settle_amendment(
    *,
    amendment: Amendment,
    settles_recalculation: bool,
    by: User,
    index_month: date | None = None,
    keeps_start: bool = False,
    ordered_value: Decimal | None = None,
) -> Settlement:
    """Answer afterwards, or correct the answer. The arguments are those of `Answer`."""
    rows.authorise(by, amendment)
    lock_contract(amendment.contract)
    answer = Answer(
        settles_recalculation=settles_recalculation,
        index_month=index_month,
        keeps_start=keeps_start,
        ordered_value=ordered_value,
    )
    settlement = _store(amendment, answer, by)
    refresh_verdicts([amendment.contract_id])
    return settlement
