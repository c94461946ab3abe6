"""What the book refuses before the rules are asked."""

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from core.models import Role, User
from core.models.base import Owned
from lending.ledger.market import Needs
from lending.rules import checks
from lending.rules import events as rules
from lending.rules.terms import Terms
from series.models import Kind
from series.selectors import find_series

# These may be agreed ahead. The others record money that has moved.
_MAY_BE_COMING = (
    rules.Amendment,
    rules.Charge,
    rules.Closure,
    rules.GuaranteeAmendment,
    rules.Prepayment,
    rules.Refusal,
    rules.Termination,
)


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
    if event.on > timezone.localdate() and not isinstance(event, _MAY_BE_COMING):
        raise ValidationError({"on": _("Money is recorded on or after the day on which it moves.")})


def check_benchmarks(organisation_id: int, terms: Terms, *events: rules.Event) -> None:
    needs = Needs()
    needs.add(terms, events)
    for code in sorted(needs.benchmarks):
        series = find_series(code, organisation_id)
        if series is None or series.code != code or series.kind != Kind.INTEREST_RATE:
            text = _("There is no series of interest rates with the code “%(code)s”.")
            raise ValidationError({"series": text % {"code": code}})
