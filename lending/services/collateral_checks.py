"""What is refused in the records of collateral and its insurance."""

from datetime import date

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from core import display
from core.steps import Forbidden, Step
from lending.models import Collateral, InsuredEvent, Policy, Valuation
from lending.rules.checks import LONGEST_YEARS

Record = Collateral | Valuation | Policy | InsuredEvent


def require_past(field: str, day: date | None) -> None:
    if day and day > timezone.localdate():
        raise ValidationError({field: _("This day has not come yet.")})


def require_from(field: str, day: date | None, earliest_on: date) -> None:
    if day and day < earliest_on:
        text = _("This cannot be before %(day)s.") % {"day": display.day(earliest_on)}
        raise ValidationError({field: text})


def _check_collateral(row: Collateral) -> None:
    for name in ("pledged_on", "revaluation_requested_on", "released_on"):
        require_past(name, getattr(row, name))
        require_from(name, getattr(row, name), row.pledged_on)


def _check_valuation(row: Valuation) -> None:
    require_past("on", row.on)
    require_past("received_on", row.received_on)
    require_from("received_on", row.received_on, row.on)
    if not row.values:
        raise ValidationError({"market_value": _("Give at least one of the four values.")})
    if row.valuer and not row.valuer.is_accepted_on(row.on):
        step = Step("collateral.refused.valuer", {"name": row.valuer.name}, "1.29")
        raise Forbidden(step, "valuer")


def _check_policy(row: Policy) -> None:
    for name in ("concluded_on", "copy_received_on", "proof_requested_on"):
        require_past(name, getattr(row, name))
    for name in ("copy_received_on", "first_premium_on"):
        require_from(name, getattr(row, name), row.concluded_on)
    require_from("ends_on", row.ends_on, max(row.starts_on, row.first_premium_on or date.min))
    if row.ends_on.year - min(row.starts_on, row.concluded_on).year > LONGEST_YEARS:
        raise Forbidden(Step("loan.refused.term_too_long", {"years": LONGEST_YEARS}), "ends_on")
    if (row.premium or row.months_between_premiums) and not row.first_premium_on:
        raise ValidationError({"first_premium_on": _("Say when the premium is due.")})
    if row.pk and row.losses.exclude(on__range=(row.starts_on, row.ends_on)).exists():
        raise ValidationError({"ends_on": _("An insured event must fall within the cover.")})


def _check_loss(row: InsuredEvent) -> None:
    require_past("on", row.on)
    require_past("notified_on", row.notified_on)
    require_from("notified_on", row.notified_on, row.on)
    if not row.policy.starts_on <= row.on <= row.policy.ends_on:
        raise ValidationError({"on": _("An insured event must fall within the cover.")})
    if row.benefit_left < 0:
        raise ValidationError({"benefit": _("More than this has gone towards the credit.")})


def check(row: Record) -> None:
    """Fills in the defaults that depend on other fields first."""
    if isinstance(row, Collateral) and not row.owner_id:
        row.owner = row.agreement.customer
    if isinstance(row, Valuation):
        row.received_on = row.received_on or row.on
    row.clean_fields()
    match row:
        case Collateral():
            _check_collateral(row)
        case Valuation():
            _check_valuation(row)
        case Policy():
            _check_policy(row)
        case InsuredEvent():
            _check_loss(row)
