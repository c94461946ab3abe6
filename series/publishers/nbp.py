"""Narodowy Bank Polski's tables of exchange rates."""

import re
from collections.abc import Mapping
from datetime import date, timedelta
from zoneinfo import ZoneInfo

from django.utils import timezone

from series.publishers.client import Client, Page, Query, exact_json, number
from series.publishers.http import Reply
from series.rules.observations import Observation

_FIRST_TABLE_ON = date(2002, 1, 2)
_DAYS_IN_A_REQUEST = 93  # both ends included
_RATE = {"C": "ask", "A": "mid"}


class Nbp(Client):
    setting = "RATEBOOK_NBP_URL"

    def available(self, since: date, until: date) -> tuple[date, date]:
        """Vilnius is an hour ahead, and NBP refuses a day that has not begun in Warsaw."""
        today = timezone.localdate(timezone=ZoneInfo("Europe/Warsaw"))
        return max(since, _FIRST_TABLE_ON), min(until, today)

    def reach(self, since: date) -> date:
        return since + timedelta(days=_DAYS_IN_A_REQUEST - 1)

    def request(self, query: Query, since: date, until: date) -> tuple[str, Mapping[str, str]]:
        return f"/exchangerates/tables/{query.dataset}/{since}/{until}/", {"format": "json"}

    def read(self, reply: Reply, query: Query, until: date) -> Page:
        if reply.status == 404 and "Brak danych" in reply.text:
            return Page(reply)
        reply.require_success()
        tables, letter = exact_json(reply), query.dataset.upper()
        if not isinstance(tables, list):
            raise TypeError("not a list of tables")
        figures = []
        for table in tables:
            if table["table"] != letter:
                raise ValueError(f"table {table['table']} instead of {letter}")
            day = date.fromisoformat(table["effectiveDate"])
            for rate in table["rates"]:
                if not re.fullmatch("[A-Z]{3}", rate["code"]):
                    raise ValueError(f"not a currency: {rate['code']!r}")
                if (value := number(rate[_RATE[letter]])) is not None:
                    figures.append(Observation(day, value, currency=rate["code"]))
        return Page(reply, figures)
