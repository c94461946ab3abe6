"""Which year equals 100 in a file of an index."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from django.utils.translation import gettext as _

from core import display
from core.dates import DAY
from core.periods import first_day
from core.tables import TableError
from series.models import Kind, Series
from series.rules.observations import Observation
from series.selectors import current_figures, stored_bases
from series.services.plausibility import mean_against_base, yearly_means

# Twelve figures rounded to one decimal average within this of 100.
_ROUNDING = Decimal("0.05")
_ENOUGH_IN_COMMON = 3
# More than an index moves in a month, and less than two of its bases differ.
_ONE_MONTH = Decimal("0.04")


def _by_overlap(series: Series, figures: Sequence[Observation]) -> set[int]:
    """The stored bases that the file repeats, a few revisions apart."""
    given = {figure.period: figure.value for figure in figures}
    agreement: dict[int, list[bool]] = {}
    for stored in current_figures(series):
        if stored.base and stored.period in given:
            agreement.setdefault(stored.base, []).append(given[stored.period] == stored.value)
    return {
        base
        for base, same in agreement.items()
        if sum(same) >= min(_ENOUGH_IN_COMMON, len(given)) and sum(same) * 2 > len(same)
    }


def _by_mean(series: Series, figures: Sequence[Observation]) -> set[int]:
    """Prices can stand still for a year next to the base, so only a usual base year counts."""
    usual = {series.base, *stored_bases(series), *series.feeds.values_list("base", flat=True)}
    means = yearly_means(figures).items()
    return {year for year, mean in means if year in usual and abs(mean - 100) <= _ROUNDING}


def _by_sequel(series: Series, figures: Sequence[Observation]) -> set[int]:
    """The stored bases from whose last period the file carries on."""
    first = min(figures, key=lambda figure: figure.day)
    before = first_day(series.period_of(first.day - DAY))
    return {
        stored.base
        for stored in current_figures(series, before, before)
        if stored.base and abs(first.value / stored.value - 1) <= _ONE_MONTH
    }


def _inferred(series: Series, figures: Sequence[Observation]) -> int | None:
    bases = {series.base, *stored_bases(series)}
    if not series.is_official and len(bases) == 1:
        return series.base
    found = _by_overlap(series, figures) or _by_mean(series, figures) or _by_sequel(series, figures)
    if len(found) != 1:
        raise TableError(
            _(
                "The file does not show which year equals 100. Give the base year: "
                "on the page, or with --base YEAR on the command line."
            )
        )
    return found.pop()


def on_their_bases(
    series: Series, figures: Sequence[Observation], given: int | None
) -> list[Observation]:
    """A base comes from the file, from the user, or from evidence that leaves no doubt."""
    if series.kind != Kind.INDEX:
        if given:
            raise TableError(_("Only an index has a base year."))
        return list(figures)
    if given and (others := {figure.base for figure in figures} - {None, given}):
        raise TableError(
            _("The file says that its base year is %(found)s, not %(given)s.")
            % {"found": ", ".join(sorted(map(str, others))), "given": given}
        )
    open_ones = [figure for figure in figures if not figure.base]
    base = given or (_inferred(series, open_ones) if open_ones else None)
    based = [replace(figure, base=figure.base or base) for figure in figures]
    for year in {figure.base for figure in based if figure.base}:
        if mean := mean_against_base((item for item in based if item.base == year), year):
            raise TableError(
                _("The base year cannot be %(year)s: its figures average %(mean)s, not 100.")
                % {"year": year, "mean": display.number(mean, 1)}
            )
    return based
