from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from statistics import median
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from core import display
from core.forms import ScopedForm
from core.imports.importer import Importer, register
from core.models import User
from core.tables import Column, Row, TableError, folded
from series import models
from series.importers.downloads import Target, read_download
from series.importers.downloads.bases import on_their_bases
from series.importers.downloads.columns import plain_columns
from series.models import Feed, Frequency, Kind, Series, nbp
from series.publishers.eurostat import FLASH_ESTIMATE
from series.rules.observations import Observation
from series.selectors import visible_series
from series.services.checks import faults
from series.services.listeners import Change, announce
from series.services.official import nbp_series
from series.services.permissions import require_writer
from series.services.store import Origin, append

_REVISIONS_SHOWN = 10
# No year of a price index lies wholly below this, and none of recent inflation wholly above it.
_BETWEEN_PERCENT_AND_INDEX = 35
# No monthly changes since 1991 have had a median above this.
_HIGHEST_USUAL_RELATIVE = 105

_Key = tuple[date, int | None, date | None]  # period, base and publication day


def _is_estimate(row: Row) -> bool:
    flag = folded(row.values.get("flag") or "")
    return "estimated" in flag or (len(flag) <= 3 and FLASH_ESTIMATE in flag)


def _require_right_kind(series: Series, figures: Sequence[Observation]) -> None:
    values = [figure.value for figure in figures]
    if not series.is_official or len(values) < 12:
        return
    if series.kind == Kind.INFLATION and min(values) > _BETWEEN_PERCENT_AND_INDEX:
        raise TableError(gettext("These figures look like an index, not like changes in percent."))
    if series.kind == Kind.INDEX and max(values) < _BETWEEN_PERCENT_AND_INDEX:
        raise TableError(gettext("These figures look like changes in percent, not like an index."))
    if series.kind == Kind.RELATIVE and median(values) > _HIGHEST_USUAL_RELATIVE:
        raise TableError(gettext("These figures do not look like the previous month = 100."))


class _Figures(Importer):
    """Gathers the whole file first, since its base and its revisions show only in the whole."""

    def __init__(self, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.into = self.into_what(self.target, self.options.get("base"))
        self.origin = Origin(models.Source.FILE, self.by, self.source.name)
        self.series: dict[str, Series] = {}
        self.figures: dict[str, dict[_Key, Observation]] = defaultdict(dict)
        self.estimates: set[_Key] = set()
        self.flashes: list[Observation] = []

    @classmethod
    def into_what(cls, target: Any, base: int | None = None) -> Target:
        raise NotImplementedError

    @classmethod
    def columns_for(cls, target: Any) -> Sequence[Column]:
        return plain_columns(cls.into_what(target))

    def read(self) -> Iterable[Row] | None:
        if (download := read_download(self.source, self.into)) is None:
            return None
        self.origin = Origin(download.publisher, self.by, self.source.name)
        self.notes += download.notes
        return download.rows

    def start(self) -> None:
        require_writer(self.by, self.target.organisation_id)

    def _series_for(self, row: Row) -> Series | None:
        series, currency = self.into.series, row.values.get("currency") or ""
        if series:
            return series if not series.currency or currency in ("", series.currency) else None
        if currency not in self.series:
            self.series[currency] = nbp_series(self.into.family, currency)
        return self.series[currency]

    def apply(self, rows: list[Row]) -> None:
        for row in rows:
            if series := self._series_for(row):
                self._gather(series, row)

    def _gather(self, series: Series, row: Row) -> None:
        value: Decimal = row["value"]
        if (per := row.values.get("per") or 1) > 1:
            zeros = len(str(per)) - 1
            value = value.scaleb(-zeros) if per == 10**zeros else value / per
        base, published_on = row.values.get("base"), row.values.get("published_on")
        figure = Observation(row["period"], value, base, published_on)
        found = faults(series, figure)
        if base is None:
            found.pop("base", None)
        self.series[series.currency] = series
        key = figure.day, base, published_on
        first = self.figures[series.currency].setdefault(key, figure)
        if _is_estimate(row):
            self.estimates.add(key)
        if first.value != value:
            found["period"] = gettext("This period is given twice, with different values.")
        for column, text in found.items():
            self.refuse(row, text, column)

    def _without_flashes(self, figures: dict[_Key, Observation]) -> list[Observation]:
        """An estimate of a base's newest period is a flash. An older one is published."""
        newest = {base: day for day, base, _on in sorted(figures, key=lambda key: key[0])}
        flashes = {key for key in self.estimates if key in figures and newest[key[1]] == key[0]}
        self.flashes += sorted((figures[key] for key in flashes), key=lambda figure: figure.day)
        return [figure for key, figure in figures.items() if key not in flashes]

    def finish(self) -> None:
        published = {name: self._without_flashes(each) for name, each in self.figures.items()}
        if not any(published.values()):
            raise TableError(gettext("The file holds no published figure for this series."))
        changes, last = [], date.min
        for currency in sorted(self.figures):
            series, given = self.series[currency], published[currency]
            _require_right_kind(series, given)
            figures = on_their_bases(series, given, self.into.base)
            changes.append(change := append(series, figures, self.origin))
            updated = len(change.revisions) + len(change.dated)
            self.added += len(change.added)
            self.updated += updated
            self.already_there += len(figures) - len(change.added) - updated
            last = max(last, *(figure.day for figure in figures))
            for base in sorted({figure.base for figure in figures if figure.base}):
                self.notes.append(gettext("Base: %(year)s = 100.") % {"year": base})
        announce(changes)
        self._note(changes, last)

    def _note(self, changes: Sequence[Change], last: date) -> None:
        revised = [(r.earlier[-1], r.figure) for c in changes for r in c.revisions if r.figure]
        for old, new in revised[:_REVISIONS_SHOWN]:
            self.notes.append(
                gettext("Revision of %(code)s, %(period)s: from %(old)s to %(new)s.")
                % {
                    "code": new.series,
                    "period": display.period(new.period),
                    "old": display.number(old.value),
                    "new": display.number(new.value),
                }
            )
        if count := len(self.flashes):
            self.notes.append(
                ngettext(
                    "Left out %(count)s flash estimate, for %(period)s.",
                    "Left out %(count)s flash estimates, the last for %(period)s.",
                    count,
                )
                % {"count": count, "period": display.period(self.flashes[-1].period)}
            )
        if last > timezone.localdate():
            text = gettext("The file reaches into the future, to %(day)s. Check its dates.")
            self.notes.append(text % {"day": display.day(last)})


class BaseForm(ScopedForm):
    base = forms.IntegerField(
        label=_("Base year"),
        required=False,
        min_value=1950,
        max_value=2099,
        help_text=_("For an index whose file does not say which year equals 100."),
    )


@register
class SeriesImporter(_Figures):
    key = "figures"
    title = _("Figures of a series")
    description = _(
        "A table of periods and values, or a download from Eurostat, the Lithuanian statistics "
        "portal, Statistics Poland, NBP, the ECB or the Bundesbank, just as it is. A changed value "
        "is a revision."
    )
    target_model = Series
    options_form = BaseForm

    @classmethod
    def targets(cls, user: User) -> QuerySet[Series]:
        rows = visible_series(user.organisation_id)
        return rows if user.is_superuser else rows.exclude(organisation=None)

    @classmethod
    def changes_money_in(cls, target: Any) -> bool:
        return target is not None and not target.is_official

    @classmethod
    def into_what(cls, target: Any, base: int | None = None) -> Target:
        return Target(target or Series(kind=Kind.INDEX, frequency=Frequency.MONTHLY), base=base)


@register
class NbpTableImporter(_Figures):
    key = "nbp-tables"
    title = _("NBP exchange rates")
    description = _(
        "NBP's own CSV or XML download, or a table of days, currencies and rates. It fills every "
        "currency at once. Only the site's administrator imports official figures."
    )
    target_model = Feed

    @classmethod
    def targets(cls, user: User) -> QuerySet[Feed]:
        return Feed.objects.filter(family__in=nbp.FAMILIES if user.is_superuser else [])

    @classmethod
    def into_what(cls, target: Any, base: int | None = None) -> Target:
        return Target(family=target.family if target else nbp.ASK, base=base)

    def result_url(self) -> str:
        return f"{reverse('series:list')}?q={self.into.family}"
