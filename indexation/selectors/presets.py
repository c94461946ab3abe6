"""The usual wordings of a price clause, from which a contract's own is adjusted."""

from dataclasses import dataclass
from typing import Any

from django_stubs_ext import StrOrPromise

from core.term_fields.labels import translated
from indexation.models.clause import fields_for
from indexation.rules.kinds import KINDS
from indexation.rules.terms import AnyTerms
from series.selectors import find_series


@dataclass(frozen=True)
class Preset:
    title: StrOrPromise
    series_code: str
    terms: AnyTerms

    def fields(self) -> dict[str, Any]:
        """As a clause's fields."""
        return fields_for(self.terms) | {"series": find_series(self.series_code)}


PRESETS = {
    key: Preset(translated(usual.title), usual.series_code, usual.terms)
    for rule in KINDS.values()
    for key, usual in rule.presets.items()
}
DEFAULT_PRESET = "index-ratio"


def known_preset(key: str | None, *, default: str | None) -> str | None:
    return key if key in PRESETS else default
