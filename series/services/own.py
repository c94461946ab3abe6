"""Series that an organisation keeps itself."""

from datetime import date
from typing import TypedDict, Unpack

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import events, races
from core.approvals.descriptions import Description, edits
from core.models import Role, User
from series.models import Series, StoredFigure
from series.services.approval import by_two, changes_figures
from series.services.permissions import require_writer

FIELDS = (
    *("name", "code", "kind", "frequency", "base", "currency", "unit"),
    *("release_working_day", "release_day", "ended_on"),
)
# Stored figures and the contracts that name the series depend on these.
FIXED_ONCE_FILLED = ("code", "kind", "frequency", "currency")


class SeriesFields(TypedDict, total=False):
    name: str
    code: str
    kind: str
    frequency: str
    base: int | None
    currency: str
    unit: str
    release_working_day: int | None
    release_day: int | None
    market: str
    ended_on: date | None
    is_made_up: bool


@transaction.atomic
def create_series(*, by: User, **fields: Unpack[SeriesFields]) -> Series:
    """Whatever the demo organisation creates is marked as made up."""
    by.require(Role.OFFICER)
    series = Series(organisation=by.organisation, **fields)
    series.is_made_up |= by.organisation.is_demo
    races.save_checked(series, series.full_clean)
    events.record(series, "core.added", by=by, name=series.name)
    return series


def _describe(*, series: Series, by: User, **fields: Unpack[SeriesFields]) -> Description:
    return Description(series, edits(series, fields))


@by_two("series.change", gettext_lazy("Change a series"), _describe)
@transaction.atomic
def change_series(*, series: Series, by: User, **fields: Unpack[SeriesFields]) -> Series:
    require_writer(by, series.organisation_id)
    series = Series.objects.select_for_update().get(pk=series.pk)
    changed = {name: value for name, value in fields.items() if getattr(series, name) != value}
    filled = StoredFigure.objects.filter(series=series).exists()
    for name, value in changed.items():
        if name == "code" or (name in FIXED_ONCE_FILLED and (filled or series.is_official)):
            raise ValidationError({name: _("This can no longer be changed. Add a new series.")})
        setattr(series, name, value)
    series.full_clean()
    series.save()
    if filled and set(changed) - {"name"}:
        changes_figures(series, by)
    if not series.is_official:
        events.record_change(series, series, changed, by=by)
    return series
