"""Agreements, and the opening of their facilities."""

from collections.abc import Sequence
from datetime import date
from typing import Unpack

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from stdnum.iso7064 import mod_97_10

from contracts.models import Party
from contracts.services import create_party
from core import codec, events, races
from core.approvals.guard import second_person, two_people
from core.models import Counter, Role, User
from lending.ledger.posting import Posting, lock
from lending.models import Agreement, EventStatus, Facility, Origin
from lending.models.facility import compact
from lending.rules.checks import check_terms
from lending.rules.events import Event
from lending.rules.terms import Terms
from lending.services import proposals
from lending.services.booking import book_events
from lending.services.checks import check_benchmarks, require
from lending.services.fields import FacilityDetails
from lending.services.sizes import check_size


def _check_agreement(agreement: Agreement) -> None:
    agreement.clean_fields()
    try:
        agreement.validate_constraints()
    except ValidationError as error:
        raise ValidationError({"number": error.messages}) from error


@transaction.atomic
def create_agreement(
    *, customer: Party, number: str, signed_on: date, by: User, note: str = ""
) -> Agreement:
    require(by, Role.OFFICER, customer)
    agreement = Agreement(
        organisation_id=by.organisation_id,
        customer=customer,
        number=number.strip(),
        signed_on=signed_on,
        note=note,
    )
    races.save_checked(agreement, lambda: _check_agreement(agreement))
    events.record(agreement, "core.added", by=by, name=agreement.number)
    return agreement


@transaction.atomic
def change_agreement(
    *, agreement: Agreement, by: User, number: str, signed_on: date, note: str
) -> Agreement:
    require(by, Role.OFFICER, agreement)
    agreement = Agreement.objects.select_for_update(no_key=True).get(pk=agreement.pk)
    fields = {"number": number.strip(), "signed_on": signed_on, "note": note}
    changed = [name for name, value in fields.items() if getattr(agreement, name) != value]
    for name in changed:
        setattr(agreement, name, fields[name])
    races.save_checked(agreement, lambda: _check_agreement(agreement), update_fields=changed)
    events.record_change(agreement, agreement, changed, by=by)
    return agreement


def _new_reference(organisation_id: int) -> str:
    """A creditor reference (ISO 11649), whose check digits catch a typing error."""
    while True:
        number = f"{Counter.take(organisation_id=organisation_id, name='lending.reference'):08}"
        reference = f"RF{mod_97_10.calc_check_digits(f'{number}RF')}{number}"
        if not _others(organisation_id, payment_reference=reference):
            return reference


def _others(organisation_id: int, but: int | None = None, **fields: str) -> bool:
    rows = Facility.objects.filter(organisation=organisation_id, **fields)
    return (rows.exclude(pk=but) if but else rows).exists()


def _check_details(facility: Facility) -> None:
    facility.clean_fields(exclude=["organisation", "agreement", "customer"])
    taken = {
        "number": _("Another facility has this number."),
        "payment_reference": _("Another facility has this payment reference."),
    }
    for name, text in taken.items():
        if _others(facility.organisation_id, facility.pk, **{name: getattr(facility, name)}):
            raise ValidationError({name: text})


def check_new_terms(organisation_id: int, terms: Terms) -> None:
    check_terms(terms)
    check_size(terms)
    check_benchmarks(organisation_id, terms)


def _take_terms(facility: Facility, terms: Terms) -> None:
    check_new_terms(facility.organisation_id, terms)
    facility.signed_terms = codec.dump(terms)
    facility.product, facility.currency = terms.product.value, terms.currency
    facility.in_force_on = facility.next_close_on = terms.in_force_on
    facility.maturity_on, facility.limit = terms.maturity_on, terms.amount


def _post_first_day(facility: Facility) -> None:
    """Later days wait for close of day, so that a history can be entered with no corrections."""
    if facility.posted_on or facility.in_force_on <= timezone.localdate():
        posting = Posting()
        posting.post([facility], facility.in_force_on)
        posting.save()


@second_person(
    "lending.open-facility", gettext_lazy("Open a facility"), describe=proposals.new_facility
)
@transaction.atomic
def open_facility(
    *,
    agreement: Agreement,
    terms: Terms,
    by: User,
    number: str = "",
    purpose: str = "",
    account: str = "",
    payment_reference: str = "",
    brought_in: Sequence[Event] = (),
) -> Facility:
    """`brought_in` is a running facility's `OpeningBalance` and its guarantees in force."""
    require(by, Role.OFFICER, agreement)
    agreement = Agreement.objects.select_for_update(no_key=True).get(pk=agreement.pk)
    facility = Facility(
        organisation_id=by.organisation_id,
        agreement=agreement,
        customer=agreement.customer,
        number=number.strip() or f"{agreement.number}/{agreement.facilities.count() + 1}",
        purpose=purpose,
        account=compact(account),
        payment_reference=compact(payment_reference) or _new_reference(by.organisation_id),
    )
    _take_terms(facility, terms)
    races.save_checked(facility, lambda: _check_details(facility))
    events.record(facility, "lending.opened", by=by, amount=terms.amount, currency=terms.currency)
    if brought_in:
        keyed = {f"opening:{facility.pk}:{index}": one for index, one in enumerate(brought_in)}
        book_events(facility=facility, events=keyed, by=by, origin=Origin.IMPORT)
        facility.refresh_from_db()
    else:
        _post_first_day(facility)
    return facility


@second_person(
    "lending.open-agreement", gettext_lazy("Enter an agreement"), describe=proposals.new_agreement
)
@transaction.atomic
def open_agreement(
    *,
    customer: Party | str,
    number: str,
    signed_on: date,
    terms: Terms,
    by: User,
    **details: Unpack[FacilityDetails],
) -> Facility:
    """An agreement with its first facility. A `customer` that is a name is added."""
    party = create_party(by=by, name=customer) if isinstance(customer, str) else customer
    agreement = create_agreement(customer=party, number=number, signed_on=signed_on, by=by)
    return open_facility(agreement=agreement, terms=terms, by=by, **details)


def _redirects_money(
    *, facility: Facility, by: User, account: str, payment_reference: str, **_rest: object
) -> bool:
    """Debits go to the account, and payments are booked by it and by the reference."""
    if not two_people(by=by):
        return False
    same = {"account": compact(account), "payment_reference": compact(payment_reference)}
    return not Facility.objects.filter(pk=facility.pk, **same).exists()


@second_person(
    "lending.change-details",
    gettext_lazy("Change a facility's account or reference"),
    describe=proposals.changed_details,
    when=_redirects_money,
)
@transaction.atomic
def change_details(
    *, facility: Facility, by: User, purpose: str, account: str, payment_reference: str
) -> Facility:
    require(by, Role.OFFICER, facility)
    facility = lock(facility)
    fields = {
        "purpose": purpose,
        "account": compact(account),
        "payment_reference": compact(payment_reference),
    }
    changed = [name for name, value in fields.items() if getattr(facility, name) != value]
    for name in changed:
        setattr(facility, name, fields[name])
    races.save_checked(facility, lambda: _check_details(facility), update_fields=changed)
    events.record_change(facility, facility, changed, by=by)
    return facility


def terms_are_open(facility: Facility) -> bool:
    """Until something has been entered on them. From then on it takes an amendment."""
    standing = facility.events.filter(status__in=[EventStatus.PENDING, EventStatus.BOOKED])
    return not standing.filter(reverses=None).exists()


@second_person(
    "lending.correct-terms", gettext_lazy("Correct the terms"), describe=proposals.corrected_terms
)
@transaction.atomic
def correct_terms(*, facility: Facility, terms: Terms, by: User) -> Facility:
    """Mend terms that were typed wrongly. What was posted on them is corrected."""
    require(by, Role.OFFICER, facility)
    facility = lock(facility)
    if not terms_are_open(facility):
        raise ValidationError(_("Events rest on these terms. Enter an amendment instead."))
    _take_terms(facility, terms)
    facility.snapshot = facility.snapshot_on = None
    facility.save()
    events.record(facility, "lending.terms_corrected", by=by)
    _post_first_day(facility)
    return facility
