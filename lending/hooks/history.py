"""What the log keeps of this app's records."""

from django.utils.translation import gettext_lazy as _

from core.changes.tracking import track
from lending.models import (
    Agreement,
    Collateral,
    Deadline,
    Facility,
    Firm,
    InsuredEvent,
    Policy,
    StatementLine,
    Valuation,
)
from lending.models.security_labels import RISKS
from lending.wording.field_labels import CHOICES, TERMS

track(Agreement)
track(
    Facility,
    only=[
        *("agreement", "customer", "number", "purpose"),
        *("payment_reference", "account", "signed_terms"),
    ],
    labels={"signed_terms": _("terms")},
    key_labels=TERMS,
    choices=CHOICES,
)
track(Firm)
track(Collateral)
track(Valuation, subject="collateral", named_by=["on"])
track(Policy, subject="collateral", choices={"risks": RISKS})
track(
    InsuredEvent,
    subject="policy__collateral",
    named_by=["on", "description"],
    labels={"uses": _("payments")},
)
track(Deadline, derived=["key"], named_by=["duty", "due_on"])
track(
    StatementLine,
    only=["state", "payments"],
    named_by=["on", "amount"],
    added_in_steps=True,
    labels={"payments": _("payments")},
)
