"""The columns of a plain file of figures."""

from django.utils.translation import gettext_lazy as _

from core.tables import (
    Column,
    CurrencyColumn,
    DayColumn,
    IntegerColumn,
    MonthColumn,
    NumberColumn,
    PercentColumn,
    TextColumn,
)
from series.importers.downloads.target import Target
from series.importers.periods import SpanColumn
from series.models import Kind, nbp
from series.models.figure import MAX_PLACES

_PERIOD = [
    *("month", "date", "day", "time", "time period", "effective date"),
    *("laikotarpis", "periodas", "menuo", "data", "diena", "okres", "miesiac", "dzien"),
]
_SPANS = {
    3: (["quarter", "ketvirtis", "kwartal"], "2026-Q2"),
    12: (["year", "metai", "rok"], "2025"),
}
_VALUE = [
    *("obs value", "index", "rate", "price", "figure", "percent", "inflation"),
    *("reiksme", "verte", "indeksas", "kursas", "kaina", "norma", "infliacija"),
    *("wartosc", "indeks", "wskaznik", "kurs", "cena", "stawka", "inflacja"),
]
_RATE = {nbp.ASK: ["ask", "kurs sprzedazy", "sprzedaz"], nbp.MID: ["mid", "kurs sredni"]}
_PUBLISHED = ["published", "publication day", "publication date", "release date", "released on"]
_PUBLISHED += ["paskelbta", "paskelbimo data", "opublikowano", "data publikacji"]

# The largest value also settles that 102,345 is not a hundred thousand.
_LIMITS = {
    Kind.INDEX.value: (9_999, "104.89"),
    Kind.RELATIVE.value: (999, "100.3"),
    Kind.EXCHANGE_RATE.value: (999, "4.2815"),
    Kind.PRICE.value: (None, "5120.50"),
}


def value_column(target: Target, *, blank: bool = False) -> Column:
    aliases = [*_VALUE, *_RATE.get(nbp.family_of(target.code), []), target.code]
    if target.kind not in _LIMITS:
        return PercentColumn(
            "value", _("Value"), aliases=aliases, places=MAX_PLACES, blank=blank, example="3.25"
        )
    maximum, example = _LIMITS[target.kind]
    return NumberColumn(
        "value",
        _("Value"),
        aliases=aliases,
        places=MAX_PLACES,
        maximum=maximum,
        blank=blank,
        example=example,
    )


def period_column(target: Target) -> Column:
    months = target.series.span_months if target.series else 0
    if months > 1:
        aliases, example = _SPANS[months]
        return SpanColumn(
            "period", _("Period"), aliases=[*aliases, *_PERIOD], example=example, months=months
        )
    if months:
        return MonthColumn("period", _("Period"), aliases=_PERIOD, example="2026-05")
    return DayColumn("period", _("Period"), aliases=_PERIOD, example="2026-05-29")


_CURRENCY_ALIASES = ["code", "valiuta", "waluta", "kod waluty"]
_PER = IntegerColumn(
    "per",
    _("Quoted for"),
    aliases=["units", "przelicznik", "liczba jednostek"],
    required=False,
    minimum=1,
    help=_("How many units of the currency the rate is for. Left empty, one."),
)
_BASE = IntegerColumn(
    "base",
    _("Base year"),
    aliases=["baze", "baziniai metai", "rok bazowy"],
    required=False,
    help=_("The year that equals 100, where the file does not have the same throughout."),
)
_PUBLISHED_ON = DayColumn(
    "published_on",
    _("Published on"),
    aliases=_PUBLISHED,
    required=False,
    help=_("Left empty, the day is estimated."),
)
FLAG = TextColumn(
    "flag",
    _("Flag"),
    aliases=["obs flag", "obs status"],
    required=False,
    help=_("The newest figure, if marked e, is a flash estimate and is left out."),
)


def plain_columns(target: Target) -> list[Column]:
    columns = [period_column(target), value_column(target)]
    if target.kind == Kind.EXCHANGE_RATE:
        currency = CurrencyColumn(
            "currency",
            _("Currency"),
            aliases=_CURRENCY_ALIASES,
            required=not target.series,
            example=target.series.currency if target.series else "EUR",
        )
        return [columns[0], currency, columns[1], _PER]
    if target.kind == Kind.INDEX:
        columns.append(_BASE)
    if target.series and not target.series.is_daily:
        return [*columns, _PUBLISHED_ON, FLAG]
    return [*columns, _PUBLISHED_ON]
