"""What the book refuses before the rules are asked."""

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from core import display
from core.dates import DAY
from core.models import Role, User
from core.models.base import Owned
from lending.ledger.market import Needs
from lending.models import Facility, FacilityEvent
from lending.rules import checks
from lending.rules import events as rules
from lending.rules.receipts import Receipt
from lending.rules.terms import Product, Terms
from lending.selectors.entered_money import booked_alike
from lending.selectors.replays import outlook
from series.models import Kind
from series.selectors import find_series


def require(by: User, role: Role, row: Owned) -> None:
    by.require(role)
    if row.organisation_id != by.organisation_id:
        raise PermissionDenied(_("This belongs to another organisation."))


def required_text(text: str, field: str) -> str:
    if not text.strip():
        raise ValidationError({field: _("Give the reason.")})
    return note_text(text, field)


def note_text(text: str, field: str = "note") -> str:
    if len(text) > 500:
        raise ValidationError({field: _("Keep this under 500 characters.")})
    return text.strip()


def check_event(event: rules.Event) -> None:
    checks.check_event(event)
    if len(getattr(event, "reference", "")) > 50:
        raise ValidationError({"reference": _("Keep the reference under 50 characters.")})
    if event.on > timezone.localdate() and not event.may_be_coming:
        raise ValidationError({"on": _("Money is recorded on or after the day on which it moves.")})


def check_benchmarks(organisation_id: int, terms: Terms, *events: rules.Event) -> None:
    needs = Needs()
    needs.add(terms, events)
    for code in sorted(needs.benchmarks):
        series = find_series(code, organisation_id)
        if series is None or series.code != code or series.kind != Kind.INTEREST_RATE:
            text = _("There is no series of interest rates with the code “%(code)s”.")
            raise ValidationError({"series": text % {"code": code}})


def check_overdraft_can_pay(facility: Facility, payment: Receipt) -> None:
    """A limit's dues (7.4). The debit itself reaches the overdraft with its account's movements."""
    if facility.product != Product.CREDIT_LIMIT:
        return
    overdrafts = facility.customer.facilities.filter(
        product=Product.OVERDRAFT, currency=facility.currency
    )
    unused = [outlook(one, payment.on - DAY).past.position.unused for one in overdrafts]
    if payment.amount > (most := max(unused, default=0)):
        text = _("The customer's unused overdraft was %(unused)s that morning (clause 7.4).")
        values = {"unused": display.money(most, facility.currency)}
        raise ValidationError({"channel": text % values})


def check_not_booked(entry: FacilityEvent) -> None:
    """Money that a statement has booked is not entered again, unless a person says it is other."""
    if lines := booked_alike(entry):
        text = _(
            "A bank statement has already booked money like this: %(lines)s. If it is the same, "
            "do not record it again. If not, confirm that this is other money."
        )
        raise ValidationError({"is_other_money": text % {"lines": "; ".join(map(str, lines[:5]))}})
