"""Statistics Poland's indicators, a year at a time. Known only from other people's clients."""

import time
from collections.abc import Mapping
from datetime import date

from django.conf import settings

from core.dates import Month
from series.publishers.client import Client, Page, Query, exact_json, number
from series.publishers.faults import Fault
from series.publishers.http import Reply
from series.rules.observations import Observation

_MONTHS = range(247, 259)  # the other periods are quarters and runs of months
_NOT_FINAL = {29, 30, 31, 306, 307, 308, 629}
_HAS_A_VALUE = 253
_PRESENTATION = "id-sposob-prezentacji-miara"
_YEAR_BEFORE = "5"
# It takes five calls a second without a key.
_SECONDS_BETWEEN_CALLS = 0.25

ANNUAL = f"{_PRESENTATION}={_YEAR_BEFORE}"


class Gus(Client):
    setting = "RATEBOOK_GUS_URL"

    def reach(self, since: date) -> date:
        return date(since.year, 12, 31)

    def request(self, query: Query, since: date, until: date) -> tuple[str, Mapping[str, str]]:
        parameters = {"id-wskaznik": query.dataset, "id-rok": str(since.year), "lang": "pl"}
        return "/indicators/indicator-data-indicator", parameters

    def fetch(self, query: Query, since: date, until: date) -> Page:
        time.sleep(min(_SECONDS_BETWEEN_CALLS, settings.RATEBOOK_PULL_PAUSE_SECONDS))
        return super().fetch(query, since, until)

    def read(self, reply: Reply, query: Query, until: date) -> Page:
        """The same month a year before = 100 becomes percent, like every annual change."""
        if reply.status == 404:
            return Page(reply)
        reply.require_success()
        document = exact_json(reply)
        is_annual = query.named_codes.get(_PRESENTATION) == _YEAR_BEFORE
        figures = []
        for row in document if isinstance(document, list) else document["data"]:
            if (period := int(row["id-okres"])) not in _MONTHS:
                continue
            if int(row.get("id-daty", until.year)) != until.year:
                raise ValueError(f"the year {row['id-daty']} instead of {until.year}")
            if _PRESENTATION in row and (str(row[_PRESENTATION]) == _YEAR_BEFORE) != is_annual:
                raise Fault("other_series", text=f"{_PRESENTATION}={row[_PRESENTATION]}")
            is_final = int(row.get("id-flaga") or 0) not in _NOT_FINAL
            is_given = int(row.get("id-brak-wartosci") or _HAS_A_VALUE) == _HAS_A_VALUE
            if is_final and is_given and (value := number(row["wartosc"])) is not None:
                month = Month(until.year, _MONTHS.index(period) + 1)
                figures.append(Observation(month, value - 100 if is_annual else value))
        return Page(reply, figures)
