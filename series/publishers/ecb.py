"""The European Central Bank's data service, for €STR and EONIA."""

from collections.abc import Mapping
from datetime import date

from series.publishers.client import Client, Page, Query, csv_rows, number
from series.publishers.faults import Fault
from series.publishers.http import Reply
from series.rules.observations import Observation


class Ecb(Client):
    setting = "RATEBOOK_ECB_URL"

    def request(self, query: Query, since: date, until: date) -> tuple[str, Mapping[str, str]]:
        return f"/data/{query.dataset}", {"format": "csvdata", "startPeriod": str(since)}

    def read(self, reply: Reply, query: Query, until: date) -> Page:
        reply.require_success()
        if not reply.content.strip():
            return Page(reply)
        header, *rows = csv_rows(reply)
        if not {"TIME_PERIOD", "OBS_VALUE"} <= set(header):
            raise ValueError("no TIME_PERIOD and OBS_VALUE columns")
        key = query.dataset.replace("/", ".")
        figures = []
        for row in (dict(zip(header, cells, strict=True)) for cells in rows):
            # Its EURIBOR series are monthly averages, which must never serve as fixings.
            if len(row["TIME_PERIOD"]) < len("2026-01-01"):
                raise Fault("not_daily", text=row["TIME_PERIOD"])
            if row.get("KEY", key) == key and (value := number(row["OBS_VALUE"])) is not None:
                figures.append(Observation(date.fromisoformat(row["TIME_PERIOD"]), value))
        others = any(dict(zip(header, row, strict=True)).get("KEY", key) != key for row in rows)
        return Page(reply, figures, unmatched=others and not figures)
