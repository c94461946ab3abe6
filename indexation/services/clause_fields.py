"""From a preset, whole terms and single adjustments to the values of a clause's fields."""

from collections.abc import Collection, Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core import codec
from core.errors import messages_by_field
from core.steps import Forbidden
from indexation.models import Clause
from indexation.models.clause import COLUMNS, HISTORY, fields_for
from indexation.rules.kinds import KINDS, rule_of
from indexation.rules.terms import AnyTerms
from indexation.selectors.formula_figures import check_series
from indexation.selectors.presets import DEFAULT_PRESET, PRESETS, presets_for
from series.models import Series
from series.selectors import find_series


def check_adjustable(kind: str, names: Collection[str]) -> None:
    """The kind would never read such a term."""
    known = {"series", *HISTORY, *(COLUMNS if rule_of(kind).columns else rule_of(kind).adjustable)}
    if unread := [name for name in names if name not in known]:
        raise ValidationError(dict.fromkeys(unread, _("This kind of clause has no such term.")))


def with_adjustments(
    clause: Clause | None, fields: Mapping[str, Any], adjusted: Mapping[str, Any], owner: int
) -> dict[str, Any]:
    """`fields` replace the clause's, and `adjusted` goes on top. `owner` is the organisation."""
    kind = fields.get("kind", clause.kind if clause else None)
    if kind not in KINDS:
        raise ValidationError({"kind": _("There is no such kind of clause.")})
    check_adjustable(kind, adjusted)
    rule = rule_of(kind)
    if rule.columns:
        return {**fields, **adjusted}
    stored = clause.terms if clause and clause.kind == kind else None
    terms: Any = codec.restore(rule.terms_type, fields["own_terms"]) if fields else stored
    changes = {name: one for name, one in adjusted.items() if name in rule.adjustable}
    rest = {name: one for name, one in adjusted.items() if name not in changes}
    try:
        terms = rule.adjusted(terms, changes)
        if series := rest.get("series"):
            terms = rule.on_series(terms, series.code)
        rule.check(terms)
    except Forbidden as error:
        raise ValidationError(messages_by_field(error)) from None
    check_series(terms, owner)
    if code := rule.own_series(terms):
        rest["series"] = find_series(code, owner)
    # 5 and 5.0 are stored differently, and are no change.
    return {**fields, **fields_for(stored if stored and stored == terms else terms), **rest}


def wanted_fields(
    clause: Clause | None,
    owner: int,
    *,
    preset: str | None,
    kind: str | None,
    series: Series | None,
    terms: AnyTerms | None,
    adjusted: Mapping[str, Any],
) -> dict[str, Any]:
    """The values of the clause's fields that are to be set."""
    fields = fields_for(terms) if terms else {}
    if kind and fields.get("kind", kind) != kind:
        raise ValueError(f"these are not the terms of {kind!r}")
    kind = fields.get("kind", kind)
    if not preset and (clause is None or (kind or clause.kind) != clause.kind):
        preset = kind or DEFAULT_PRESET
    if preset:
        presets = PRESETS if preset in PRESETS else presets_for(owner)
        if preset not in presets:
            raise ValidationError({"preset": _("There is no such kind of clause.")})
        usual = presets[preset].fields()
        if kind and not terms and usual["kind"] != kind:
            usual = _as_kind(usual, kind)
        fields = usual | fields
    terms_decide = terms and rule_of(terms.kind).own_series(terms)
    given = {"series": series} if series and not terms_decide else {}
    return with_adjustments(clause, fields, {**given, **adjusted}, owner)


def _as_kind(fields: dict[str, Any], kind: str) -> dict[str, Any]:
    """Only kinds that keep their terms in the same columns can take each other's."""
    if kind in KINDS and not (rule_of(kind).columns and rule_of(fields["kind"]).columns):
        raise ValidationError({"preset": _("This preset is for another kind of clause.")})
    return fields | {"kind": kind}
