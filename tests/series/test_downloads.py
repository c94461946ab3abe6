"""The publishers' own downloads, exactly as users get them."""

import pytest
from django.core.management import CommandError

from core.imports.running import run_import
from core.tables import NeedsAnswers
from series.models import Kind, StoredFigure
from series.selectors import find_series, last_figure
from series.services import create_series
from tests.support.figures import exported, import_series, real_values
from tests.support.shared import shared

pytestmark = pytest.mark.django_db

EUROSTAT = "eurostat-hicp-all-countries.csv"
AVERAGE = "osp-cpi-12-month-average.csv"


def download(name):
    return shared(f"data/downloads/{name}")


def test_eurostats_file_gives_lithuanias_index_without_the_estimate():
    said = import_series("lt-hicp", download(EUROSTAT))
    real = real_values("lt-hicp-2025")
    assert exported("lt-hicp", "--base=2025") == {key: real[key] for key in real if key < "2026-05"}
    assert "1 flash estimate, for May 2026" in said
    assert last_figure(find_series("lt-hicp")).source == "eurostat"


def test_for_an_own_series_the_country_is_asked_for(officer):
    series = create_series(by=officer, code="sk", name="Slovakia", kind=Kind.INFLATION)
    with pytest.raises(NeedsAnswers, match="geo=Slovakia"):
        run_import("figures", download(EUROSTAT), by=officer, target=series)
    run_import(
        "figures", download(EUROSTAT), by=officer, target=series, answers={"geo": "Slovakia"}
    )
    figure = last_figure(series)
    assert (str(figure.period), str(figure.value)) == ("2026-04", "4.1")


def test_nbps_yearly_archive_gives_rates_per_one_unit():
    import_series("nbp-mid", download("nbp-table-a-2022.csv"))
    rates = exported("nbp-mid")
    assert [rates[f"2022-01-03,{currency}"] for currency in ("EUR", "HUF", "IDR", "RUB")] == [
        *("4.5889", "0.012482", "0.00028336", "0.0544")
    ]
    assert "2022-12-30,RUB" not in rates
    assert len(exported("nbp-mid-eur")) == 252


def test_one_currency_is_picked_from_nbps_archive():
    import_series("nbp-mid-jpy", download("nbp-table-a-2019.csv"))
    rates = exported("nbp-mid")
    assert (len(rates), rates["2019-01-02,JPY"]) == (241, "0.034523")


def test_nbps_daily_table_gives_selling_rates_on_its_publication_day():
    import_series("nbp-ask", download("nbp-table-c-2007-04-13.xml"))
    rates = exported("nbp-ask")
    assert rates["2007-04-13,XDR"] == "4.3749"
    assert rates["2007-04-13,HUF"].startswith("0.015")


def test_the_xml_of_nbps_service_gives_the_selling_rates():
    import_series("nbp-ask", download("nbp-rates-c-eur-2016.xml"))
    real = real_values("nbp-ask")
    autumn = {key: real[key] for key in real if "2016-09" < key < "2016-11" and "EUR" in key}
    assert autumn
    assert autumn.items() <= exported("nbp-ask").items()


def test_the_portals_file_imports_when_it_compares_with_the_same_month(tmp_path):
    text = download(AVERAGE).read_text("utf-8-sig")
    average = "12 paskutinių mėnesių, palyginti su atitinkamais ankstesniais 12 mėnesių"
    annual = text.splitlines()[1].replace(average, "Palyginti su atitinkamu praėjusių metų mėnesiu")
    (path := tmp_path / "both.csv").write_text(f"{text.rstrip()}\n{annual.replace('3.8', '3.4')}\n")
    import_series("lt-cpi-annual", path)
    assert exported("lt-cpi-annual") == {"2025-12": "3.4"}


@pytest.mark.parametrize(
    ("code", "name", "count"),
    [("euribor-3m", "bundesbank-euribor-3m.csv", 11), ("estr", "ecb-estr.csv", 3)],
)
def test_a_saved_reply_imports_too(code, name, count):
    import_series(code, shared(f"data/replies/{name}"))
    assert len(exported(code)) == count


@pytest.mark.parametrize(
    ("code", "name", "reason"),
    [
        ("lt-cpi-annual", f"downloads/{AVERAGE}", "12-month average"),
        ("lt-cpi", f"downloads/{AVERAGE}", "not an index"),
        ("lt-hicp", f"downloads/{AVERAGE}", "not an index"),
        ("nbp-ask", "downloads/nbp-table-a-2019.csv", "mid rates, not the selling rates"),
        ("nbp-ask-eur", "downloads/nbp-table-a-2022.csv", "mid rates, not the selling rates"),
        ("nbp-mid", "downloads/nbp-table-c-2007-04-13.xml", "selling rates, not the mid rates"),
        ("nbp-ask-usd", "downloads/nbp-rates-c-eur-2016.xml", "no published figure"),
        ("estr", "downloads/nbp-table-a-2019.csv", "exchange rates"),
        ("lt-cpi-annual", f"downloads/{EUROSTAT}", "harmonised index"),
        ("euribor-6m", "replies/bundesbank-euribor-3m.csv", "euribor-3m"),
        ("euribor-3m", "replies/ecb-estr.csv", "EST.B.EU000A2X2A25.WT"),
    ],
)
def test_a_download_of_another_series_is_refused_with_the_reason(code, name, reason):
    with pytest.raises(CommandError, match=reason):
        import_series(code, shared(f"data/{name}"))
    assert not StoredFigure.objects.exists()
