"""Any reply or download gives figures or a refusal that says why, within the caps."""

from datetime import date

import pytest

from core.tables import Source, TableError
from series.importers.downloads import Target, eurostat, nbp, portal
from series.models import Frequency, Kind, Series
from series.publishers import CLIENTS, Fault, Query
from series.publishers.client import understood
from series.publishers.http import Reply
from series.services.checks import faults
from tests.support.fuzzing import fuzz
from tests.support.shared import shared

QUERIES = {
    "osp": ("lt-cpi-annual", Query("S7R121_M2020103_1", "CP00 LYGINIMAS=palyg_pm")),
    "eurostat": ("lt-hicp", Query("prc_hicp_minr", "geo=LT coicop18=TOTAL unit=I15")),
    "nbp": ("nbp-ask-eur", Query("c")),
    "ecb": ("estr", Query("EST/B.EU000A2X2A25.WT")),
    "bundesbank": ("euribor-3m", Query("BBIG1/D.D0.EUR.MMKT.EURIBOR.M03.BID._Z")),
}
SINCE, UNTIL = date(2022, 5, 1), date(2022, 7, 25)
RATES = Series(kind=Kind.INTEREST_RATE, frequency=Frequency.DAILY)
OUTSIZED = [
    b"[" * 200_000,
    b'{"a":' * 100_000,
    b"<a>" * 200_000,
    b'"' + b"x" * 2_000_000,
    b"9" * 2_000_000,
    b'{"id":["time"],"size":[1e12],"dimension":{"time":{"category":{"index":[]}}},"value":{}}',
    b'{"error":[{"status":1e99999999}]}',
    b'{"error":[{"status":400,"id":1e99999999}]}',
]


@pytest.mark.parametrize("publisher", QUERIES)
def test_any_reply(publisher, publishers):
    (code, query), client = QUERIES[publisher], CLIENTS[publisher]
    day = "" if code.startswith("lt-") else "-10"
    publishers.publish(code, {f"2022-05{day}": "4.52", f"2022-06{day}": "4.61"}, base=2015)
    sample = client.fetch(query, SINCE, UNTIL)
    assert len(sample.figures) == 2

    def read(content):
        page = understood(Reply("", 200, content), lambda reply: client.read(reply, query, UNTIL))
        return [faults(RATES, figure) for figure in page.figures]

    fuzz(read, [sample.reply.content], refusals=Fault, hostile=OUTSIZED)


@pytest.mark.parametrize("publisher", ["osp", "eurostat"])
def test_any_catalogue(publisher, publishers):
    client = CLIENTS[publisher]
    publishers.publish("lt-cpi-annual", {"2022-06": "21.0"})
    assert client.catalogue()
    sample = publishers.answer(publishers.requests[-1]).body

    def read(content):
        return understood(Reply("", 200, content), client.read_catalogue)

    fuzz(read, [sample.encode()], refusals=Fault, hostile=OUTSIZED)


@pytest.mark.parametrize(
    ("layout", "name", "target"),
    [
        (nbp, "nbp-table-a-2022.csv", Target(family="nbp-mid")),
        (nbp, "nbp-table-c-2007-04-13.xml", Target(family="nbp-ask")),
        (nbp, "nbp-rates-c-eur-2016.xml", Target(family="nbp-ask")),
        (
            eurostat,
            "eurostat-hicp-all-countries.csv",
            Target(Series(organisation_id=1, kind=Kind.INDEX)),
        ),
        (
            portal,
            "osp-cpi-12-month-average.csv",
            Target(Series(organisation_id=1, kind=Kind.INFLATION)),
        ),
    ],
)
def test_any_download(layout, name, target):
    content = shared(f"data/downloads/{name}").read_bytes()
    if name.endswith(".csv"):
        content = b"".join(content.splitlines(keepends=True)[:6])

    def read(content):
        download = layout.read(Source(content), target)
        return download and list(download.rows)

    fuzz(read, [content], refusals=TableError, runs=150)
