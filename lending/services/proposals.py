"""What the second person reads before a change in lending. See `core.approvals.guard`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple, fields, is_dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from contracts.models import Party
from core.approvals.descriptions import Change, Description, edits
from core.steps import Step
from core.term_fields.labels import translated
from core.terms import Choice, terms_of
from lending.models import Agreement, Facility, FacilityEvent, StatementLine, labels
from lending.models.facility import compact
from lending.rules.events import Event
from lending.rules.terms import DatedAmount, Interest, RateChange, Terms
from lending.services.statement_content import Statement

_Place = tuple[str, date | None]  # a term's name, and the day of a step in its schedule


def _shown(value: Any) -> object:
    if isinstance(value, tuple):
        return [_shown(item) for item in value] or None
    if is_dataclass(value):
        return [_shown(getattr(value, part.name)) for part in fields(value)]
    return translated(value.label) if isinstance(value, Choice) else value


def _terms(subject: Terms | Interest | Event) -> Iterator[tuple[_Place, object, object]]:
    """With label and value, those that do not have their default. A schedule's step is one."""
    kind: type = type(subject)
    for name, declared in terms_of(kind).items():
        value, label = getattr(subject, name), translated(declared.term.label)
        if isinstance(value, Interest):
            yield from _terms(value)
        elif value and declared.type in (DatedAmount, RateChange):
            yield from (((name, on), [label, on], number) for on, number in map(astuple, value))
        elif value != declared.default or name == "currency":
            yield (name, None), label, _shown(value)


def _changed_terms(old: Terms | None, new: Terms | Event, currency: str) -> list[Change]:
    before, after = list(_terms(old)) if old else [], list(_terms(new))
    was, now = ({place: value for place, _label, value in side} for side in (before, after))
    named = {place: label for place, label, _value in after + before}
    money = dict.fromkeys(("amount", "repayments", "limit_schedule"), currency)
    return [
        Change(label, was.get(place), now.get(place), money.get(place[0], ""))
        for place, label in named.items()
        if was.get(place) != now.get(place)
    ]


def _events(events: Sequence[Event], currency: str) -> Iterator[Change]:
    for event in events:
        yield Change(_("Event"), None, translated(event.label))
        yield from _changed_terms(None, event, getattr(event, "currency", None) or currency)


def _details(facility: Facility, given: Mapping[str, Any], *, is_new: bool) -> list[Change]:
    values = {name: compact(given.get(name, "")) for name in ("account", "payment_reference")}
    return edits(facility, {"purpose": given.get("purpose", ""), **values}, is_new=is_new)


def new_facility(
    *, agreement: Agreement, terms: Terms, number: str, brought_in: Sequence[Event], **rest: Any
) -> Description:
    named = {"customer": agreement.customer, "number": number}
    changes = [
        *edits(Facility(), named, is_new=True),
        *_changed_terms(None, terms, terms.currency),
        *_details(Facility(), rest, is_new=True),
        *_events(brought_in, terms.currency),
    ]
    return Description(agreement, changes)


def new_agreement(
    *, customer: Party | str, number: str, signed_on: date, terms: Terms, **rest: Any
) -> Description:
    named = {"number": number, "signed_on": signed_on}
    changes = [
        Change(_("Customer"), None, customer),
        *edits(Agreement(), named, is_new=True),
        *_changed_terms(None, terms, terms.currency),
        *_details(Facility(), rest, is_new=True),
    ]
    return Description(None, changes, name=f"{number} · {customer}")


def corrected_terms(*, facility: Facility, terms: Terms, **_rest: object) -> Description:
    return Description(facility, _changed_terms(facility.terms, terms, terms.currency))


def changed_details(*, facility: Facility, **rest: Any) -> Description:
    return Description(facility, _details(facility, rest, is_new=False))


def booked_events(
    *, facility: Facility, events: Mapping[str, Event], **_rest: object
) -> Description:
    return Description(facility, list(_events(list(events.values()), facility.currency)))


def imported_statements(
    *, statements: Sequence[Statement], file_name: str, is_substitute: bool, **_rest: object
) -> Description:
    changes = [Change(_("substitute account"), None, is_substitute)]
    for statement in statements:
        changes.append(Change(_("account"), None, statement.account))
        for line in statement.lines:
            texts = filter(
                None, [line.party_name, line.party_account, line.reference, line.details]
            )
            changes.append(Change(line.on, None, [line.amount, *texts], statement.currency))
    return Description(None, changes, name=file_name or "–")


def why(line: StatementLine) -> Step:
    return Step(f"lending.line.{line.why}", line.why_values)


def of_line(line: StatementLine, *changes: Change) -> Description:
    texts = [line.party_name, line.party_account, line.reference, line.details]
    parts = [line.on, line.amount, *filter(None, texts)]
    sent = Change(_("What the bank sent"), None, parts, line.statement.currency)
    return Description(line, [sent, *changes])


def _entries(label: object, entries: Sequence[FacilityEvent]) -> Iterator[Change]:
    for entry in entries:
        parts = [entry.facility, labels.events()[entry.type], entry.on, entry.amount]
        yield Change(label, None, [part for part in parts if part], entry.currency)


def booked_line(
    *,
    line: StatementLine,
    shares: Mapping[Facility, Decimal],
    is_other_money: bool,
    **_rest: object,
) -> Description:
    currency = line.statement.currency
    return of_line(
        line,
        Change(_("Reason"), why(line), None),
        *(
            Change(_("Book the payment"), None, [facility, facility.customer, share], currency)
            for facility, share in shares.items()
        ),
        *([Change(_("It is other money"), None, True)] if is_other_money else []),
    )


def linked_line(
    *,
    line: StatementLine,
    entries: Sequence[FacilityEvent],
    rest_to: Facility | None,
    **_rest: object,
) -> Description:
    rest = [Change(_("Facility for the rest"), None, rest_to)] if rest_to else []
    return of_line(line, *_entries(_("Link the line"), entries), *rest)


def dismissed_line(*, line: StatementLine, reason: str, **_rest: object) -> Description:
    dismissed = Step("lending.line.dismissed", {"reason": reason})
    return of_line(line, Change(_("Status"), why(line), dismissed))


def reopened_line(*, line: StatementLine, **_rest: object) -> Description:
    return of_line(line, Change(_("Status"), why(line), Step("lending.line.reopened", {})))
