"""A made-up series that shows a revision, a kept reply and a figure that was held."""

from decimal import Decimal

from core.dates import Month, months_through
from core.demonstration import DEMO_PARTS, Demo, DemoPart
from series.models import Evidence, HeldFigure, Kind, Source
from series.rules.observations import Observation
from series.selectors import find_series, last_figure
from series.services import create_series, store_figures
from series.services.store import Origin, append

_CODE = "demo-paper-price"
_MONTHS = 36


def _price(month: Month) -> Observation:
    """A slow rise with a dip each summer."""
    value = 800 + 3 * month.months_since(Month(2020, 1)) + 7 * abs(month.month - 7)
    return Observation(month, Decimal(value).quantize(Decimal("0.01")))


def _begin(demo: Demo, first: Month) -> None:
    series = create_series(
        by=demo.officer, code=_CODE, name="Office paper price", kind=Kind.PRICE, unit="EUR/t"
    )
    figure = _price(first)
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


def build(demo: Demo) -> None:
    now = Month.of(demo.today)
    if not find_series(_CODE, demo.organisation):
        _begin(demo, now - _MONTHS)
    series = find_series(_CODE, demo.organisation)
    if series and (last := last_figure(series)) and isinstance(last.period, Month):
        months = months_through(last.period + 1, now)
        due = [month for month in months if series.usual_release_on(month.first_day) <= demo.today]
        store_figures(series=series, observations=map(_price, due), by=demo.officer)


DEMO_PARTS.add("series", DemoPart(build, order=10))
