"""The published figures as plain CSV, which imports again unchanged."""

from collections.abc import Iterator

from core.figures import Figure
from series.models import Series
from series.selectors.figures import current_figures, stored_bases
from series.selectors.series import family_series


def _on_base(series: Series, base: int | None) -> list[Figure]:
    base = base or max(stored_bases(series), default=None)
    return [figure for figure in current_figures(series) if figure.base == base]


def series_csv(series: Series, base: int | None = None) -> Iterator[str]:
    """The latest revisions, with the decimals they came with. By default on the newest base."""
    yield "period,value\n"
    yield from (f"{figure.period},{figure.value:f}\n" for figure in _on_base(series, base))


def series_rows(series: Series, base: int | None = None) -> Iterator[list[object]]:
    """The same for a spreadsheet."""
    yield ["period", "value"]
    for figure in _on_base(series, base):
        yield [figure.period if series.is_daily else str(figure.period), figure.value]


def family_csv(family: str) -> Iterator[str]:
    yield "period,currency,value\n"
    yield from sorted(
        f"{figure.period},{series.currency},{figure.value:f}\n"
        for series in family_series(family)
        for figure in current_figures(series)
    )
