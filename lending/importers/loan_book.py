"""Running facilities from another system, each with its balances on a chosen day."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import fields
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from contracts.models import Party
from contracts.services.parties import change_party, create_party
from core import display
from core.codec import load
from core.errors import REFUSALS, messages_by_field
from core.imports.importer import Importer, Part, register
from core.models import User
from core.steps import Forbidden
from core.tables import Row
from lending import services
from lending.importers import loan_book_columns as columns
from lending.models import Agreement, EventStatus, Facility, FacilityStatus, Origin
from lending.rules.codec import load_terms
from lending.rules.events import Event, EventForbidden, Guarantee, OpeningBalance
from lending.rules.results import Kind
from lending.rules.terms import Interest, Product, Terms

_OVERDUE = (Kind.PRINCIPAL, Kind.INTEREST, Kind.DEFAULT_INTEREST, Kind.COSTS)
_COLUMN_OF_BALANCE = {"on": "balance_on", "amount": "principal", "arrears": "overdue_since_on"}


def _given(row: Row, kind: type) -> dict[str, Any]:
    """The filled cells whose columns are fields of this dataclass."""
    values = ((part.name, row.values.get(part.name)) for part in fields(kind))
    return {name: value for name, value in values if value not in (None, "")}


def _terms(row: Row, schedule: Sequence[Row]) -> Terms:
    is_credit = row["product"] == Product.BUSINESS_CREDIT
    granting_end = min(row["maturity_on"], row["balance_on"]) if is_credit else row["maturity_on"]
    dated = [{"on": one["on"], "amount": one["scheduled"]} for one in schedule]
    interest = _given(row, Interest) | ({"series": row["series"].lower()} if row["series"] else {})
    return load_terms(
        {
            "last_granting_on": max(granting_end, row["in_force_on"]),
            "interest": interest,
            "repayments" if is_credit else "limit_schedule": sorted(dated, key=lambda d: d["on"]),
            **_given(row, Terms),
        }
    )


def _opening(row: Row) -> OpeningBalance:
    overdue = {kind: amount for kind in _OVERDUE if (amount := row[f"overdue_{kind}"])}
    if overdue and not (since := row["overdue_since_on"]):
        raise ValidationError({"overdue_since_on": gettext("A value is needed here.")})
    if row["balance_on"] < row["in_force_on"]:
        raise ValidationError({"balance_on": gettext("This is before the facility is in force.")})
    arrears = [{"on": since, "kind": kind, "amount": amount} for kind, amount in overdue.items()]
    balance = {"on": row["balance_on"], "amount": row["principal"], "arrears": arrears}
    return load(OpeningBalance, _given(row, OpeningBalance) | balance)


def _is_same(facility: Facility, terms: Terms, events: Sequence[Event]) -> bool:
    stored = facility.events.filter(origin=Origin.IMPORT, status=EventStatus.BOOKED)
    brought = {one.event.as_entered() for one in stored}
    return facility.terms == terms and brought == set(events)


def _customer(row: Row, by: User) -> Party:
    """Known by its company code, or else by its name."""
    parties, code = Party.objects.filter(organisation=by.organisation_id), row["company_code"]
    if code and (party := parties.filter(company_code=code).first()):
        return party
    namesakes = parties.filter(name=row["customer"])
    found = list((namesakes.filter(company_code="") if code else namesakes)[:2])
    if len(found) > 1:
        text = gettext("Several customers have this name. Give the company code.")
        raise ValidationError({"customer": text})
    if not found:
        return create_party(by=by, name=row["customer"], company_code=code)
    return change_party(party=found[0], by=by, company_code=code) if code else found[0]


def _agreement(row: Row, by: User) -> Agreement:
    customer, number = _customer(row, by), row["agreement"] or row["number"]
    known = Agreement.objects.filter(organisation=by.organisation_id, number=number).first()
    if known and known.customer_id != customer.pk:
        raise ValidationError({"agreement": gettext("This agreement is another customer's.")})
    return known or services.create_agreement(
        customer=customer, number=number, signed_on=row["in_force_on"], by=by
    )


@register
class LoanBookImporter(Importer):
    key = "loan-book"
    title = _("Loan book")
    description = _(
        "Running facilities from another system: a row for each, with its terms and its balances "
        "on a chosen day. Further sheets hold schedules and the guarantees in force."
    )
    parts = [
        Part("facilities", _("Facilities"), columns.FACILITIES, aliases=["loans"]),
        Part("schedules", _("Schedules"), columns.SCHEDULES, optional=True),
        Part("guarantees", _("Guarantees"), columns.GUARANTEES, optional=True),
    ]
    changes_money = True
    quick_bytes = 100_000  # each row replays a facility

    def __init__(self, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.numbers: set[str] = set()
        self.waiting: list[Row] = []
        self.further: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
        self.totals: dict[str, Decimal] = defaultdict(Decimal)
        self.held = 0

    def apply_part(self, part: str, rows: list[Row]) -> None:
        for row in rows:
            is_listed = row["number"] in self.numbers
            if part != "facilities":
                self.further[part][row["number"]].append(row)
                if not is_listed:
                    self.refuse(row, gettext("The file has no such facility."), "number")
            elif is_listed:
                self.refuse(row, gettext("Another facility has this number."), "number")
            else:
                self.numbers.add(row["number"])
                self.waiting.append(row)
        if len(self.source.sheets) == 1:
            self._bring_in_waiting()

    def _bring_in_waiting(self) -> None:
        """A facility is opened whole, so it waits while a later sheet may add to it."""
        for row in self.waiting:
            guarantees = self.further["guarantees"].get(row["number"], [])
            try:
                with transaction.atomic():
                    self._bring_in(row, guarantees)
            except REFUSALS as error:
                self._blame(error, row, guarantees)
        self.waiting = []

    def _blame(self, error: Forbidden | ValidationError, row: Row, guarantees: list[Row]) -> None:
        event = error.event if isinstance(error, EventForbidden) else None
        if isinstance(event, Guarantee):
            row = next(one for one in guarantees if one["reference"] == event.reference)
        renamed = _COLUMN_OF_BALANCE if isinstance(event, OpeningBalance) else {}
        for name, texts in messages_by_field(error).items():
            column = "fixed_percent" if name == "interest" else name.removeprefix("interest.")
            if name in ("repayments", "limit_schedule"):
                texts = [f"{self.parts[1].title}:", *texts]
            self.refuse(row, " ".join(texts), renamed.get(column, column))

    def _bring_in(self, row: Row, guarantees: Sequence[Row]) -> None:
        assert self.by
        terms = _terms(row, self.further["schedules"].get(row["number"], []))
        row.require_currency(terms.currency)
        events = [_opening(row), *(load(Guarantee, _given(one, Guarantee)) for one in guarantees)]
        known = Facility.objects.filter(organisation=self.by.organisation_id, number=row["number"])
        if facility := known.first():
            if not _is_same(facility, terms, events):
                text = gettext("This facility is stored already, with other terms or balances.")
                raise ValidationError({"number": text})
            self.already_there += 1
            return
        facility = services.open_facility(
            agreement=_agreement(row, self.by),
            terms=terms,
            by=self.by,
            brought_in=events,
            **{name: row[name] for name in ("number", "purpose", "account", "payment_reference")},
        )
        self.added += 1
        self.held += facility.status == FacilityStatus.HELD
        self.totals[facility.currency] += row["principal"] + (row["overdue_principal"] or 0)

    def finish(self) -> None:
        self._bring_in_waiting()
        if self.totals:
            sums = (display.money(total, currency) for currency, total in self.totals.items())
            text = gettext("Principal brought in: %(amounts)s.")
            self.notes.append(text % {"amounts": "; ".join(sums)})
        if self.held:
            text = gettext("Held until a missing rate is added: %(count)s.")
            self.notes.append(text % {"count": self.held})

    def result_url(self) -> str:
        return reverse("admin:lending_facility_changelist")
