"""The columns that several freight files have."""

from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.tables import CurrencyColumn, NumberColumn, Row, TextColumn, YesNoColumn
from freight.models.limits import MOST_KG, MOST_PALLETS, PLACE_LENGTH

_KG_IN_TONNE = 1000
_WEIGHT = ["weight", "gross weight", "svoris", "bruto svoris", "waga", "waga brutto", "masa"]

REFERENCE = TextColumn(
    "reference",
    pgettext_lazy("freight", "Order number"),
    aliases=[
        *("order", "order no", "shipment", "consignment"),
        *("užsakymas", "užsakymo nr", "užsakymo numeris"),
        *("zlecenie", "nr zlecenia", "numer zlecenia"),
    ],
    max_length=60,
    example="T-1001",
)
DAY_ALIASES = [
    *("order date", "ordered on", "užsakymo data", "data zlecenia", "data przyjęcia"),
]
BASE_ALIASES = ["base price", "base", "bazinė kaina", "cena bazowa", "stawka bazowa", "fracht"]
CURRENCY = CurrencyColumn(
    "currency", _("Currency"), aliases=["valiuta", "waluta"], required=False, example="EUR"
)


def places(*, required: bool) -> list[TextColumn]:
    return [
        TextColumn(
            "origin",
            _("Origin"),
            aliases=["from", "loading", "iš", "pakrovimas", "skąd", "załadunek"],
            max_length=PLACE_LENGTH,
            required=required,
            example="PL-61",
        ),
        TextColumn(
            "destination",
            _("Destination"),
            aliases=["to", "unloading", "į", "iškrovimas", "dokąd", "rozładunek"],
            max_length=PLACE_LENGTH,
            required=required,
            example="DE-10",
        ),
    ]


SHIPMENT = [
    *places(required=False),
    NumberColumn(
        "weight_kg",
        _("Weight, kg"),
        aliases=[*_WEIGHT, "kg"],
        places=3,
        minimum=0,
        maximum=MOST_KG,
        required=False,
        example="850",
    ),
    # Without a column of its own, a heading such as `Weight (t)` would be read as kilograms.
    NumberColumn(
        "weight_t",
        _("Weight, t"),
        aliases=[
            f"{name} {unit}"
            for name in _WEIGHT
            for unit in ("t", "ton", "tons", "tonnes", "tonomis", "tony")
        ],
        maximum=MOST_KG // _KG_IN_TONNE,
        minimum=0,
        required=False,
        help=_("Used where the weight in kilograms is empty."),
    ),
    NumberColumn(
        "pallets",
        _("Pallets"),
        aliases=["padėklai", "paletės", "palety", "liczba palet"],
        places=2,
        minimum=0,
        maximum=MOST_PALLETS,
        required=False,
    ),
    YesNoColumn(
        "full_load",
        _("Full load"),
        aliases=["ftl", "pilnas krovinys", "całopojazdowy"],
        required=False,
        default=False,
    ),
]


def stated_in(row: Row, names: Iterable[str]) -> dict[str, Any]:
    """These fields of a row that has the `SHIPMENT` columns."""
    fields = {name: row[name] for name in names}
    if row["weight_kg"] is None and row["weight_t"] is not None:
        fields["weight_kg"] = row["weight_t"] * _KG_IN_TONNE
    return fields
