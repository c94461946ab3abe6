"""An organisation's own presets. They set no price, so they need no second person."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from contracts.services import rows
from core import codec, events
from core.models import User
from core.tables import folded
from core.tables.columns import in_every_language
from indexation.models import Clause, SavedPreset
from indexation.selectors.presets import (
    NO_CLAUSE,
    NO_CLAUSE_SPELLINGS,
    NO_CLAUSE_TITLE,
    presets_for,
)


def _check_name(name: str, preset: SavedPreset) -> None:
    """A register names a preset whatever its case and accents, so those cannot tell two apart."""
    taken = {
        folded(spelling)
        for key, other in presets_for(preset.organisation_id).items()
        if other.saved is None or other.saved.pk != preset.pk
        for spelling in (key, *in_every_language(other.title), *other.spellings)
    }
    none = (NO_CLAUSE, *in_every_language(NO_CLAUSE_TITLE), *NO_CLAUSE_SPELLINGS)
    if name and not folded(name):
        raise ValidationError({"name": _("A name needs a letter or a digit.")})
    if folded(name) in taken | set(map(folded, none)):
        raise ValidationError({"name": _("A preset has this name already.")})


@transaction.atomic
def save_preset(*, name: str, clause: Clause, by: User) -> SavedPreset:
    """The clause's terms, without its contract's history."""
    rows.authorise(by, clause)
    preset = SavedPreset(
        organisation_id=by.organisation_id,
        name=name,
        kind=clause.kind,
        series_code=clause.series.code,
        stored_terms=codec.dump(clause.terms),
        from_current_rates=clause.from_current_rates,
    )
    _check_name(name, preset)
    rows.saved(preset)
    events.record(preset, "indexation.preset-saved", by=by, name=name)
    return preset


@transaction.atomic
def rename_preset(*, preset: SavedPreset, name: str, by: User) -> SavedPreset:
    rows.authorise(by, preset)
    preset = rows.locked(preset)
    _check_name(name, preset)
    events.record_change(preset, preset, rows.update(preset, {"name": name}), by=by)
    return preset


@transaction.atomic
def delete_preset(*, preset: SavedPreset, by: User) -> None:
    """The clauses that were made from it keep their terms."""
    rows.authorise(by, preset)
    preset = rows.locked(preset)
    events.record(preset, "core.deleted", by=by, name=preset.name)
    rows.delete(preset)
