"""The usual wordings of a price clause, from which a contract's own is adjusted."""

from dataclasses import asdict, dataclass, replace
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from indexation.rules.terms import INDEX_RATIO, INFLATION_EXCESS, Terms
from series.selectors import find_series


@dataclass(frozen=True)
class Preset:
    title: StrOrPromise
    series_code: str
    terms: Terms

    def fields(self) -> dict[str, Any]:
        """As a clause's fields."""
        named = {"kind": self.terms.kind.value, "series": find_series(self.series_code)}
        return asdict(self.terms) | named


PRESETS = {
    "index-ratio": Preset(_("Index ratio: over 10%, after 12 months"), "lt-hicp", INDEX_RATIO),
    "index-ratio-5": Preset(
        _("Index ratio: over 5%, after 6 months, k to one decimal"),
        "lt-cpi",
        replace(
            INDEX_RATIO,
            wait_months=6,
            interval_months=6,
            threshold_percent=Decimal(5),
            change_decimals=1,
        ),
    ),
    "inflation-excess": Preset(
        _("Inflation excess: the part beyond 10%, after 6 months"),
        "lt-cpi-annual",
        INFLATION_EXCESS,
    ),
}


def known_preset(key: str | None, *, default: str | None) -> str | None:
    return key if key in PRESETS else default
