"""The Deutsche Bundesbank's time series, for daily EURIBOR."""

import re
from collections.abc import Mapping
from datetime import date

from series.publishers.client import Client, Page, Query, csv_rows, number
from series.publishers.faults import Fault
from series.publishers.http import Reply
from series.rules.observations import Observation


class Bundesbank(Client):
    setting = "RATEBOOK_BUNDESBANK_URL"

    def request(self, query: Query, since: date, until: date) -> tuple[str, Mapping[str, str]]:
        """It may ignore the period and send everything."""
        parameters = {"format": "csv", "lang": "en", "startPeriod": str(since)}
        return f"/download/{query.dataset}", parameters

    def read(self, reply: Reply, query: Query, until: date) -> Page:
        reply.require_success()
        header, *rows = csv_rows(reply)
        if header[1] != query.dataset.replace("/", "."):
            raise Fault("other_series", text=header[1])
        figures = []
        for period, *cells in rows:
            if re.fullmatch("[0-9]{4}-[0-9]{2}", period):
                raise Fault("not_daily", text=period)
            if period[:1].isdigit() and (value := number(cells[0])) is not None:
                figures.append(Observation(date.fromisoformat(period), value))
        return Page(reply, figures)
