"""The usual wordings of a price clause, from which a contract's own is adjusted."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.models import Organisation
from core.term_fields.labels import translated
from core.terms import terms_of
from indexation.models import Clause, SavedPreset
from indexation.models.clause import fields_for
from indexation.rules.kinds import KINDS, Usual, rule_of
from indexation.rules.origins import Country
from indexation.rules.terms import AnyTerms
from indexation.wording.kinds.base import wording_of
from series.selectors import find_series, visible_series

OWN_SHELF = _("Your organisation's presets")
# What a register calls the want of a clause, so no preset may.
NO_CLAUSE, NO_CLAUSE_TITLE = "no-clause", _("No price clause")
NO_CLAUSE_SPELLINGS = ("no", "ne", "nėra", "nie", "brak")

# An official series whose made-up twin is not simply `demo-` and the rest of its code.
_STAND_INS = {
    "lt-hicp": "demo-consumer-prices",
    "lt-cpi": "demo-consumer-prices",
    "lt-cpi-annual": "demo-inflation",
}


@dataclass(frozen=True)
class Preset:
    title: StrOrPromise
    series_code: str
    terms: AnyTerms
    _keywords: KW_ONLY
    shelf: StrOrPromise = ""
    origin: StrOrPromise = ""
    footing: StrOrPromise = ""
    shown: tuple[str, ...] = ()
    spellings: tuple[str, ...] = ()
    saved: SavedPreset | None = None

    def worded_terms(self) -> AnyTerms:
        """As they will be stored: a built-in preset names things in the reader's language."""
        return self.terms if self.saved else wording_of(self.terms.kind).usual_terms(self.terms)

    def fields(self) -> dict[str, Any]:
        """As a clause's fields."""
        owner = self.saved.organisation_id if self.saved else None
        fields = fields_for(self.worded_terms()) | {"series": find_series(self.series_code, owner)}
        if self.saved and "from_current_rates" in rule_of(self.terms.kind).columns:
            fields["from_current_rates"] = self.saved.from_current_rates
        return fields


def _built_in(usual: Usual) -> Preset:
    return Preset(
        translated(usual.title),
        usual.series_code,
        usual.terms,
        shelf=translated(usual.country.label),
        origin=translated(usual.origin),
        footing=translated(usual.footing.label),
        shown=usual.shown,
        spellings=usual.spellings,
    )


_COMMONEST = "lt-services"
_USUAL = {key: usual for rule in KINDS.values() for key, usual in rule.presets.items()}
PRESETS = {
    key: _built_in(usual)
    for country in Country
    for key, usual in sorted(_USUAL.items(), key=lambda pair: pair[0] != _COMMONEST)
    if usual.country is country
}
DEFAULT_PRESET = "index-ratio"


def presets_for(organisation: Organisation | int) -> dict[str, Preset]:
    """Its own first."""
    own = {
        one.key: Preset(
            one.name,
            one.series_code,
            one.terms,
            shelf=OWN_SHELF,
            origin=one.get_kind_display(),
            saved=one,
        )
        for one in SavedPreset.objects.filter(organisation=organisation, kind__in=KINDS)
    }
    return own | PRESETS


def preset_words(saved: SavedPreset) -> list[str]:
    series = find_series(saved.series_code, saved.organisation_id)
    if series is None:
        return [_("There is no series with the code “%(code)s”.") % {"code": saved.series_code}]
    fields = fields_for(saved.terms) | {"from_current_rates": saved.from_current_rates}
    clause = Clause(organisation_id=saved.organisation_id, series=series, **fields)
    return list(wording_of(saved.kind).plain_words(clause, saved.terms))


def known_preset(
    key: str | None, *, default: str | None, among: Mapping[str, Preset] = PRESETS
) -> str | None:
    return key if key in among else default


def terms_to_show(terms: AnyTerms) -> set[str]:
    """Those of the nearest built-in preset, and whichever differ from it."""
    terms_type: type = type(terms)

    def differing(preset: Preset) -> set[str]:
        usual = preset.worded_terms()
        return {
            name for name in terms_of(terms_type) if getattr(terms, name) != getattr(usual, name)
        }

    kin = [one for one in PRESETS.values() if one.terms.kind == terms.kind]
    nearest = min(
        kin, key=lambda one: len(differing(one) - set(one.shown)) * 2 + len(differing(one))
    )
    return {*nearest.shown, *differing(nearest)}


def as_offered(preset: Preset, organisation: Organisation) -> Preset:
    """The official series are empty until somebody loads them, and the demo works offline."""
    rule, terms = rule_of(preset.terms.kind), preset.terms
    made_up = set(
        visible_series(organisation).filter(is_made_up=True).values_list("code", flat=True)
    )
    twins = {
        code: twin
        for code in (preset.series_code, *rule.other_series(terms))
        if not preset.saved
        and (twin := _STAND_INS.get(code, f"demo-{code.partition('-')[2]}")) in made_up
    }
    code = twins.get(preset.series_code, preset.series_code)
    return replace(preset, series_code=code, terms=rule.following(preset.terms, twins))
