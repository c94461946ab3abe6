"""What the log keeps of this app's records."""

from django.utils.translation import gettext_lazy as _

from core.history.tracking import track
from lending import labels
from lending.field_labels import FIELDS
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
from lending.security_labels import RISKS

track(Agreement)
track(
    Facility,
    only=[
        *("agreement", "customer", "number", "purpose"),
        *("payment_reference", "account", "signed_terms"),
    ],
    labels={"signed_terms": _("terms")},
    key_labels={
        **FIELDS,
        "fixed_percent": _("Rate, % a year"),
        "changes": _("Agreed changes of the rate"),
        "series": _("Benchmark"),
        "margin_percent": _("Margin, % a year"),
        "period_months": _("Rate period, months"),
        "period_days": _("Or the rate period in days"),
        "fixing_lag": _("The figure is taken"),
        "spread_percent": _("Spread on the successor, %"),
    },
    choices={
        "product": labels.PRODUCTS,
        "method": labels.METHODS,
        "fixing_lag": labels.FIXING_LAGS,
        "allocation": labels.GROUPS,
    },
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
