"""How much work `calculate loan` will be, in the units of `core.calculations`."""

from collections.abc import Mapping
from typing import Any

from django.utils import timezone

_READING_A_SERIES = 30


def loan_work(request: Mapping[str, Any]) -> int:
    """Each month is closed once, and each event or change of terms may plan them all anew."""
    parts, starts_on = [request, *request["events"]], request["in_force_on"]
    ends_on = max(
        part.get(name) or starts_on for part in parts for name in ("on", "maturity_on", "until")
    )
    days = max((ends_on - starts_on).days, 0)
    months = days // 30
    rates = [part["interest"] for part in parts if part.get("interest")]
    changes = len(request["events"]) + sum(
        len(part.get(name) or ())
        for part in [*parts, *rates]
        for name in ("changes", "repayments", "limit_schedule")
    )
    # What is left unpaid is charged for again in every later month.
    work = months * 2 if request["settlement"] == "recorded" else months // 2
    work += changes + len(request["events"]) * months // 200
    work += _READING_A_SERIES * len({rate["series"] for rate in rates if rate.get("series")})
    periods = [1 if rate.get("period_months") == 0 else rate.get("period_days") for rate in rates]
    if shortest := min((period for period in periods if period and period > 0), default=None):
        # Only a fixing that is known already is explained.
        known = max((min(ends_on, timezone.localdate()) - starts_on).days, 0)
        work += known // shortest // 2
    return int(work)
