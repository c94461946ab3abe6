from collections.abc import Collection

from django.http import Http404

from core.access import UserRequest
from indexation.models import Clause
from indexation.rules.terms import AnyTerms
from indexation.selectors.presets import (
    DEFAULT_PRESET,
    as_offered,
    known_preset,
    presets_for,
    terms_to_show,
)


class PresetChoice:
    """The preset that a page's address names. With none, a page that has no terms offers all."""

    def __init__(self, request: UserRequest, *, has_terms: bool = False) -> None:
        self._organisation = request.user.organisation
        self._presets = presets_for(self._organisation)
        asked = request.GET.get("preset")
        named = known_preset(asked, default=None, among=self._presets)
        if asked and not named and request.method == "POST":
            # It was deleted meanwhile. What was typed must not be read as another kind's terms.
            raise Http404
        self._is_choosing = not (named or has_terms or request.method == "POST")
        self.key = named or (None if has_terms else DEFAULT_PRESET)
        self._preset = self._presets[self.key] if self.key else None

    def kind(self, stored: Clause | None = None) -> str:
        source = self._preset.terms if self._preset else stored
        assert source
        return source.kind

    def start(self, stored: Clause | None = None) -> tuple[AnyTerms, Collection[str]]:
        """The terms that a form begins with, and those of them that it shows."""
        if self._preset is None:
            assert stored
            return stored.terms, terms_to_show(stored.terms)
        terms = as_offered(self._preset, self._organisation).worded_terms()
        return terms, self._preset.shown or terms_to_show(terms)

    def context(self) -> dict[str, object]:
        return {
            "presets": self._presets,
            "preset": self.key,
            "chosen": self._preset,
            "choosing": self._is_choosing,
        }
