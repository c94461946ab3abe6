"""The official series that every installation has, and where each is pulled from."""

from datetime import date
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_noop

from series.models import Feed, Frequency, Kind, Market, Publisher, Series, nbp
from series.publishers import gus

_INTEREST = {"kind": Kind.INTEREST_RATE, "frequency": Frequency.DAILY, "market": Market.TARGET}
_EURIBOR = {
    1: gettext_noop("EURIBOR, 1 month"),
    3: gettext_noop("EURIBOR, 3 months"),
    6: gettext_noop("EURIBOR, 6 months"),
    12: gettext_noop("EURIBOR, 12 months"),
}
_EONIA_ENDED_ON = date(2021, 12, 31)
_CONSTRUCTION = {
    "lt-construction": gettext_noop("Lithuanian construction costs (SSKI), all"),
    "lt-construction-materials": gettext_noop("Lithuanian construction costs (SSKI), materials"),
    "lt-construction-machinery": gettext_noop("Lithuanian construction costs (SSKI), machinery"),
    "lt-construction-wages": gettext_noop("Lithuanian construction costs (SSKI), wages"),
}

SERIES: dict[str, dict[str, Any]] = {
    "lt-hicp": {
        "name": gettext_noop("Lithuanian harmonised index of consumer prices (HICP)"),
        "kind": Kind.INDEX,
        "base": 2025,
        "release_working_day": 7,
    },
    "lt-cpi": {
        "name": gettext_noop("Lithuanian consumer price index (CPI)"),
        "kind": Kind.INDEX,
        "base": 2025,
        "release_working_day": 6,
    },
    "lt-cpi-annual": {
        "name": gettext_noop("Lithuanian annual inflation (CPI)"),
        "kind": Kind.INFLATION,
        "release_working_day": 6,
    },
    **{
        code: {"name": name, "kind": Kind.INDEX, "base": 2021, "release_day": 30}
        for code, name in _CONSTRUCTION.items()
    },
    "lt-ppi": {
        "name": gettext_noop("Lithuanian producer price index (PPI), industry"),
        "kind": Kind.INDEX,
        "base": 2021,
        "release_working_day": 7,
    },
    "lt-wage": {
        "name": gettext_noop("Lithuanian average gross monthly wage"),
        "kind": Kind.PRICE,
        "frequency": Frequency.QUARTERLY,
        "unit": "EUR",
        "release_day": 60,
    },
    "pl-cpi-monthly": {
        "name": gettext_noop("Polish consumer prices (CPI), previous month = 100"),
        "kind": Kind.RELATIVE,
        "release_day": 15,
    },
    "pl-cpi-annual": {
        "name": gettext_noop("Polish annual inflation (CPI)"),
        "kind": Kind.INFLATION,
        "release_day": 15,
    },
    **{f"euribor-{months}m": {"name": name, **_INTEREST} for months, name in _EURIBOR.items()},
    "estr": {"name": gettext_noop("Euro short-term rate (€STR)"), **_INTEREST},
    "eonia": {"name": "EONIA", "ended_on": _EONIA_ENDED_ON, **_INTEREST},
}

COSTS, PRODUCERS, WAGES = "S7R287_M2020424_2", "S7R130_M2020330", "S3R0050_M3060322"

# What the portal calls each series. Of most, the codes are not known and are found by these names.
PORTAL_NAMES = {
    "lt-construction": ["Visos statybos sąnaudos"],
    "lt-construction-materials": ["Medžiagos ir gaminiai"],
    "lt-construction-machinery": ["Mašinų ir mechanizmų darbas"],
    "lt-construction-wages": ["Darbo užmokestis ir pridėtinės išlaidos"],
    "lt-ppi": ["Pramonė", "Visa rinka"],
    "lt-wage": [
        *("Bruto", "Lietuvos Respublika", "Vyrai ir moterys"),
        "Šalies ūkis su individualiosiomis įmonėmis",
    ],
}
# Twelve relatives must multiply up to the annual figure, which is therefore pulled first.
CHECKED_AGAINST = {"pl-cpi-monthly": "pl-cpi-annual"}


def _feed(publisher: Publisher, dataset: str, selection: str = "", **more: Any) -> dict[str, Any]:
    history = {"starts_on": date(2007, 1, 1)}
    return {"publisher": publisher, "dataset": dataset, "selection": selection} | history | more


def _named_feed(dataset: str, code: str) -> dict[str, Any]:
    selection = " ".join(f'"{name}"' for name in PORTAL_NAMES[code])
    return _feed(Publisher.OSP, dataset, selection, base=2021, starts_on=date(2015, 1, 1))


def _gus_feeds(old: int, new: int, selection: str = "") -> list[dict[str, Any]]:
    """The indicators changed with the classification of January 2026."""
    until_2025 = {"starts_on": date(2010, 1, 1), "ends_on": date(2025, 12, 31)}
    return [
        _feed(Publisher.GUS, str(old), selection, **until_2025),
        _feed(Publisher.GUS, str(new), selection, starts_on=date(2026, 1, 1)),
    ]


_SOUGHT_HICP = _feed(Publisher.OSP, "S7R329", "CP00", base=2025, is_active=False, is_sought=True)

FEEDS: dict[str, list[dict[str, Any]]] = {
    "lt-hicp": [
        _feed(
            Publisher.EUROSTAT,
            "prc_hicp_minr",
            f"geo=LT coicop18=TOTAL unit=I{base % 100}",
            base=base,
            starts_on=date(2005, 1, 1),
        )
        for base in (2015, 2025)
    ],
    "lt-cpi": [
        _feed(Publisher.OSP, "S7R260_M2020121", "00", base=2015, ends_on=date(2025, 12, 31)),
        _feed(Publisher.OSP, "S7R330_M2020121_2", "CP00", base=2025),
    ],
    "lt-cpi-annual": [_feed(Publisher.OSP, "S7R121_M2020103_1", "CP00 LYGINIMAS=palyg_pm")],
    **{code: [_named_feed(COSTS, code)] for code in _CONSTRUCTION},
    "lt-ppi": [_named_feed(PRODUCERS, "lt-ppi")],
    # Gross wages before the tax reform of 2019 do not compare with later ones.
    "lt-wage": [
        _feed(
            Publisher.OSP,
            WAGES,
            "Ekon_sektoriusM3061118=0in savivaldybesRegdb=00 darboM3060321=bruto Lytis=0",
            starts_on=date(2019, 1, 1),
        )
    ],
    "pl-cpi-annual": _gus_feeds(1832, 2728, gus.ANNUAL),
    "pl-cpi-monthly": _gus_feeds(639, 2874),
    # December 2006 supplies the table in force on 1 January 2007, the base year of freight.
    **{
        family: [_feed(Publisher.NBP, table.lower(), starts_on=date(2006, 12, 1))]
        for family, table in nbp.TABLES.items()
    },
    **{
        f"euribor-{months}m": [
            _feed(Publisher.BUNDESBANK, f"BBIG1/D.D0.EUR.MMKT.EURIBOR.M{months:02}.BID._Z")
        ]
        for months in _EURIBOR
    },
    "estr": [_feed(Publisher.ECB, "EST/B.EU000A2X2A25.WT", starts_on=date(2019, 10, 1))],
    "eonia": [_feed(Publisher.ECB, "EON/D.EONIA_TO.RATE", ends_on=_EONIA_ENDED_ON)],
}


def _nbp_fields(family: str, currency: str) -> dict[str, Any]:
    return {
        "name": f"NBP table {nbp.TABLES[family]}, {currency}",
        "kind": Kind.EXCHANGE_RATE,
        "frequency": Frequency.DAILY,
        "market": Market.POLAND,
        "currency": currency,
        "unit": "PLN",
    }


def nbp_series(family: str, currency: str) -> Series:
    """NBP's tables gain and lose currencies, so one not met before gets a series on arrival."""
    code = f"{family}-{currency.lower()}"
    defaults = _nbp_fields(family, currency)
    return Series.objects.get_or_create(organisation=None, code=code, defaults=defaults)[0]


@transaction.atomic
def define_official_series() -> None:
    """Adds what is missing, and leaves alone whatever an administrator has changed."""
    wanted = SERIES | {
        f"{family}-{currency.lower()}": _nbp_fields(family, currency)
        for family, currencies in nbp.CURRENCIES.items()
        for currency in currencies
    }
    official = Series.objects.filter(organisation=None)
    defined = set(official.values_list("code", flat=True))
    Series.objects.bulk_create(
        Series(code=code, **fields) for code, fields in wanted.items() if code not in defined
    )
    by_code = {series.code: series for series in official}
    fed = {feed.code for feed in Feed.objects.filter(organisation=None).select_related("series")}
    Feed.objects.bulk_create(
        Feed(series=by_code.get(code), family=code if code in nbp.FAMILIES else "", **fields)
        for code, feeds in FEEDS.items()
        if code not in fed
        for fields in feeds
    )
    if not by_code["lt-hicp"].feeds.filter(publisher=Publisher.OSP, base=2025).exists():
        Feed.objects.bulk_create([Feed(series=by_code["lt-hicp"], **_SOUGHT_HICP)])
