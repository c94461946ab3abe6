"""The publishers' tables of which the kind, base and frequency are known, so anyone can search."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from series.models import Frequency, Kind, Publisher
from series.models.series import SPAN_MONTHS
from series.services.official import COSTS, PRODUCERS, SERIES, WAGES


@dataclass(frozen=True)
class PublishedTable:
    key: str
    title: StrOrPromise
    dataset: str
    fields: Mapping[str, Any]  # of a series that follows one of its sub-indices
    publisher: Publisher = Publisher.OSP
    selection: str = ""

    @property
    def span_months(self) -> int:
        return SPAN_MONTHS[self.fields.get("frequency", Frequency.MONTHLY)]


def _like(code: str, **changes: Any) -> dict[str, Any]:
    return {name: value for name, value in SERIES[code].items() if name != "name"} | changes


_SERVICES = {"kind": Kind.INDEX, "base": 2021, "frequency": Frequency.QUARTERLY}

TABLES = {
    table.key: table
    for table in [
        PublishedTable(
            "lt-cpi", _("Lithuanian consumer prices (CPI)"), "S7R330_M2020121_2", _like("lt-cpi")
        ),
        PublishedTable(
            "lt-construction",
            _("Lithuanian construction costs (SSKI) by cost group"),
            COSTS,
            _like("lt-construction"),
        ),
        PublishedTable(
            "lt-structure",
            _("Lithuanian construction costs (SSKI) by kind of structure"),
            "S7R287_M2020423_2",
            _like("lt-construction"),
        ),
        PublishedTable("lt-ppi", _("Lithuanian producer prices (PPI)"), PRODUCERS, _like("lt-ppi")),
        PublishedTable(
            "lt-services", _("Lithuanian service prices"), "S7R290_M2020910_1", _SERVICES
        ),
        PublishedTable(
            "lt-wage",
            _("Lithuanian average monthly wage"),
            WAGES,
            _like("lt-wage"),
            selection="Lytis=0",
        ),
        PublishedTable(
            "lt-hicp",
            _("Lithuanian harmonised consumer prices (HICP)"),
            "prc_hicp_minr",
            _like("lt-hicp"),
            Publisher.EUROSTAT,
            "geo=LT unit=I25",
        ),
        PublishedTable(
            "pl-hicp",
            _("Polish harmonised consumer prices (HICP)"),
            "prc_hicp_minr",
            _like("lt-hicp", release_day=20),
            Publisher.EUROSTAT,
            "geo=PL unit=I25",
        ),
    ]
}
