"""Made-up series: those that a basket or a works contract follows, and one with a past."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from core.dates import Month, months_through
from core.demonstration import DEMO_PARTS, Demo, DemoPart
from core.money import round_half_up
from core.periods import last_day
from series.models import Evidence, Frequency, HeldFigure, Kind, Series, Source
from series.rules.observations import Observation
from series.selectors import find_series, last_figure
from series.services import create_series, store_figures
from series.services.store import Origin, append

_CODE = "demo-paper-price"
_MONTHS = 36
_FORMULA_YEARS = 6
_MIDDLE_OF_BASE_YEAR = Decimal("5.5")  # in months from January

Curve = Callable[[Month], Decimal]


def _growing(start: int, monthly_percent: str, places: int) -> Curve:
    """At `start` in the middle of 2021, with a small wave through each year."""

    def value(month: Month) -> Decimal:
        months = month.months_since(Month(2021, 1)) - _MIDDLE_OF_BASE_YEAR
        wave = Decimal(3 - abs(month.month - 7)) / 500
        return round_half_up(
            start * ((1 + Decimal(monthly_percent) / 100) ** months + wave), places
        )

    return value


def _relative(month: Month) -> Decimal:
    """Prices rise most in January and dip in summer."""
    tenths = (14, 8, 9, 7, 5, 3, -1, 0, 5, 7, 6, 4)[month.month - 1] + month.year % 3
    return Decimal(1000 + tenths).scaleb(-1)


def _costs(group: str, monthly_percent: str) -> tuple[dict[str, Any], Curve]:
    fields = {"name": f"Construction costs, {group}", "kind": Kind.INDEX, "base": 2021}
    return fields | {"release_day": 30}, _growing(100, monthly_percent, 2)


_FOR_FORMULAS: dict[str, tuple[dict[str, Any], Curve]] = {
    "demo-construction": _costs("all", "0.7"),
    "demo-construction-materials": _costs("materials", "0.6"),
    "demo-construction-machinery": _costs("machinery", "0.3"),
    "demo-construction-wages": _costs("wages", "1.0"),
    "demo-wage": (
        {"name": "Average wage", "kind": Kind.PRICE, "unit": "EUR"}
        | {"frequency": Frequency.QUARTERLY, "release_day": 60},
        _growing(1600, "0.8", 1),
    ),
    "demo-cpi-monthly": (
        {"name": "Consumer prices, previous month = 100", "kind": Kind.RELATIVE, "release_day": 15},
        _relative,
    ),
}


def _price(month: Month) -> Decimal:
    """A slow rise with a dip each summer."""
    value = 800 + 3 * month.months_since(Month(2020, 1)) + 7 * abs(month.month - 7)
    return Decimal(value).quantize(Decimal("0.01"))


def _begin(demo: Demo, first: Month) -> Series:
    """With a revision, a kept reply and a figure that was held."""
    series = create_series(
        by=demo.officer, code=_CODE, name="Office paper price", kind=Kind.PRICE, unit="EUR/t"
    )
    figure = Observation(first, _price(first))
    early = Observation(first, figure.value - 4)
    reply = f"A made-up reply.\n{first},{early.value}\n".encode()
    evidence = Evidence.keep(reply, url="made-up", organisation_id=demo.organisation.pk)
    append(series, [early], Origin(Source.MADE_UP, evidence=evidence))
    revised = Observation(first, figure.value, published_on=(first + 2).day(15))
    store_figures(series=series, observations=[revised], by=demo.officer)
    HeldFigure.objects.create(
        organisation=demo.organisation,
        series=series,
        period=figure.day,
        value=figure.value * 100,
        places=2,
        compared_with=figure.value,
        source=Source.MADE_UP,
        state=HeldFigure.State.REJECTED,
        decided_by=demo.administrator,
    )
    return series


def _fill(demo: Demo, series: Series, first: Month, curve: Curve) -> None:
    """Whatever has come out since the last stored figure."""
    if last := last_figure(series):
        first = Month.of(last_day(last.period)) + 1
    months = list(months_through(first, Month.of(demo.today)))[:: series.span_months]
    due = [
        Observation(series.period_of(month.first_day), curve(month))
        for month in months
        if series.usual_release_on(month.first_day) <= demo.today
    ]
    store_figures(series=series, observations=due, by=demo.officer)


def build(demo: Demo) -> None:
    first = Month.of(demo.today) - _MONTHS
    _fill(demo, find_series(_CODE, demo.organisation) or _begin(demo, first), first, _price)
    for code, (fields, curve) in _FOR_FORMULAS.items():
        series = find_series(code, demo.organisation)
        series = series or create_series(by=demo.officer, code=code, **fields)
        _fill(demo, series, Month(demo.today.year - _FORMULA_YEARS, 1), curve)


DEMO_PARTS.add("series", DemoPart(build, order=10))
