"""Each client on replies recorded from the real service."""

from datetime import date

import pytest

from series.publishers import CLIENTS, Ambiguous, Fault, Query
from series.publishers.client import understood
from series.publishers.http import Reply
from tests.support.shared import shared

ANNUAL = Query("S7R121_M2020103_1", "CP00 LYGINIMAS=palyg_pm")
ESTR = Query("EST/B.EU000A2X2A25.WT")
EURIBOR = Query("BBIG1/D.D0.EUR.MMKT.EURIBOR.M03.BID._Z")


def recording(name):
    return shared(f"data/replies/{name}").read_bytes()


def read(name, query, status=200, content=None):
    client = CLIENTS[name.partition("-")[0]]
    reply = Reply("", status, recording(name) if content is None else content)
    return understood(reply, lambda reply: client.read(reply, query, date(2026, 11, 27)))


def values(page):
    return {f"{item.period} {item.currency}".strip(): str(item.value) for item in page.figures}


def test_the_portal_gives_annual_inflation_and_dates_its_last_month():
    page = read("osp-cpi-changes.xml", ANNUAL)
    assert values(page) == {"2026-09": "6.7", "2026-10": "6.7"}
    assert [figure.published_on for figure in page.figures] == [None, date(2026, 11, 10)]


@pytest.mark.parametrize(
    ("selection", "expected"),
    [
        ("00 palyg_al", {"2026-09": "1", "2026-10": "0.2"}),
        ("CP01 palyg_pm", {"2026-09": "-1.6", "2026-10": "-1.6"}),
        ("CP022 palyg_pm", {}),
    ],
)
def test_the_portals_ways_of_writing_a_value(selection, expected):
    assert values(read("osp-cpi-changes.xml", Query("", selection))) == expected


def test_a_selection_that_fits_two_series_is_not_guessed():
    with pytest.raises(Ambiguous, match="LYGINIMAS"):
        read("osp-cpi-changes.xml", Query("", "CP00"))
    with pytest.raises(Ambiguous, match="geo"):
        read("eurostat-hicp.json", Query("", "coicop18=TOTAL"))


def test_the_portals_footers():
    assert not read("osp-no-data.xml", ANNUAL).figures
    with pytest.raises(Fault, match="did not return the data"):
        read("osp-unknown-dataflow.xml", ANNUAL)


def test_the_portals_catalogue():
    (dataset,) = CLIENTS["osp"].read_catalogue(Reply("", 200, recording("osp-dataflow.xml")))
    assert dataset.code == "S7R121_M2020103_1"
    assert "1997M01 - 2026M10" in dataset.details


@pytest.mark.parametrize(
    ("geo", "expected"), [("DE", ["2.9", "3.3"]), ("FR", ["2.6", "3.4"]), ("PL", ["3.5", "4.0"])]
)
def test_eurostats_cells_without_octobers_estimate(geo, expected):
    page = read("eurostat-hicp.json", Query("", f"coicop18=TOTAL geo={geo}"))
    assert values(page) == dict(zip(["2026-08", "2026-09"], expected, strict=True))


def test_nbp_gives_the_selling_rate_of_the_effective_day():
    today = values(read("nbp-table-c.json", Query("c")))
    assert (len(today), today["2026-06-08 HUF"]) == (13, "0.012031")
    assert today["2026-06-08 USD"] == "3.7000"
    assert values(read("nbp-table-c-2002.json", Query("c")))["2002-01-02 BEF"] == "0.088557"
    assert values(read("nbp-tables-c-range.json", Query("c")))["2026-09-30 CAD"] == "2.7418"


def test_nbps_errors():
    assert not read("nbp-404-no-data.txt", Query("c"), 404).figures
    with pytest.raises(Fault, match="93 days"):
        read("nbp-400-range-too-long.txt", Query("c"), 400)
    with pytest.raises(Fault, match="table C instead of A"):
        read("nbp-table-c.json", Query("a"))


def test_the_ecbs_columns_are_found_by_name():
    assert values(read("ecb-estr.csv", ESTR))["2026-11-02"] == "2.441"
    assert values(read("ecb-estr-data-only.csv", ESTR))["2019-10-04"] == "-0.553"


def test_the_bundesbanks_days_without_a_value_are_left_out():
    rates = values(read("bundesbank-euribor-3m.csv", EURIBOR))
    assert (len(rates), rates["2026-08-18"], rates["2026-08-31"]) == (11, "2.500", "2.593")
    with pytest.raises(Fault, match="another series"):
        read("bundesbank-euribor-3m.csv", Query(EURIBOR.dataset.replace("M03", "M06")))


RECORDED = [
    ("osp-cpi-changes.xml", ANNUAL),
    ("eurostat-hicp.json", Query("", "coicop18=TOTAL geo=DE")),
    ("nbp-tables-c-range.json", Query("c")),
    ("ecb-estr.csv", ESTR),
    ("ecb-estr-data-only.csv", ESTR),
    ("bundesbank-euribor-3m.csv", EURIBOR),
]


@pytest.mark.parametrize(("name", "query"), RECORDED)
def test_a_reply_that_ends_early_never_gives_a_wrong_value(name, query):
    content, whole = recording(name), values(read(name, query))
    for length in range(len(content) - 250, len(content)):
        try:
            page = read(name, query, content=content[:length])
        except Fault:
            continue
        assert values(page).items() <= whole.items()
