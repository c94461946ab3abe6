"""Statistics Poland: its download, and its service as other people's clients describe it."""

from datetime import date

import pytest
from django.core.management import CommandError

from series.models import Feed
from series.selectors import find_series, last_figure
from tests.support.figures import exported, import_series
from tests.support.shared import shared

MONTHLY, ANNUAL = "Poprzedni miesiąc = 100", "Analogiczny miesiąc poprzedniego roku = 100"


def download():
    return shared("data/downloads/gus-cpi-monthly.csv")


def real(presentation, since="2010"):
    rows = (line.split(";") for line in download().read_text("cp1250").splitlines())
    values = {
        f"{year}-{month:0>2}": value.replace(",", ".")
        for _, _, shown, year, month, value, _ in rows
        if shown == presentation and value and year >= since
    }
    return dict(sorted(values.items()))


@pytest.fixture
def march(clock):
    clock.move_to("2026-03-20 09:00Z")


def test_the_download_gives_each_series_its_own_presentation(db):
    assert "before 1990 are left out" in import_series("pl-cpi-monthly", download())
    import_series("pl-cpi-annual", download())
    assert exported("pl-cpi-monthly") == real(MONTHLY, "1990")
    assert exported("pl-cpi-annual")["2023-02"] == "18.4"
    figure = last_figure(find_series("pl-cpi-monthly"))
    assert (figure.source, figure.published_on) == ("gus", date(2026, 3, 15))


@pytest.mark.parametrize(
    ("code", "name", "cause"),
    [
        ("lt-cpi-annual", "gus-cpi-monthly.csv", "Statistics Poland's file"),
        ("pl-cpi-annual", "osp-cpi-12-month-average.csv", "does not publish pl-cpi-annual"),
        ("pl-cpi-monthly", "eurostat-hicp-all-countries.csv", "does not publish pl-cpi-monthly"),
    ],
)
def test_another_countrys_download_is_refused(db, code, name, cause):
    with pytest.raises(CommandError, match=cause):
        import_series(code, shared(f"data/downloads/{name}"))


def test_a_table_of_annual_figures_is_not_taken_for_monthly_ones(db, tmp_path):
    lines = [f"{month},{value}\n" for month, value in real(ANNUAL).items() if month[:4] == "2022"]
    (path := tmp_path / "annual.csv").write_text("period,value\n" + "".join(lines))
    with pytest.raises(CommandError, match="previous month = 100"):
        import_series("pl-cpi-monthly", path)


def test_the_real_history_is_pulled_whole_across_the_change_of_indicators(publishers, pull, march):
    publishers.publish("pl-cpi-monthly", real(MONTHLY))
    publishers.publish("pl-cpi-annual", real(ANNUAL))
    assert "overdue" not in pull("pl-cpi-monthly")
    assert exported("pl-cpi-monthly") == real(MONTHLY)
    assert exported("pl-cpi-annual")["2023-02"] == "18.4"
    publishers.requests.clear()
    pull("pl-cpi-monthly")
    asked = [(one.query["id-wskaznik"], one.query["id-rok"]) for one in publishers.requests]
    assert asked == [("2728", "2026"), ("2874", "2026")]


def test_a_figure_that_is_not_final_waits(publishers, pull, march):
    publishers.gus.put("pl-cpi-monthly", {"2026-01": "100.6"}, flag=30)
    pull("pl-cpi-monthly", "--since=2026-01-01")
    assert exported("pl-cpi-monthly") == {}


@pytest.mark.parametrize(
    ("presentation", "cause"), [(5, "another series"), (77, "do not multiply up")]
)
def test_an_indicator_that_holds_another_comparison_stores_nothing(
    publishers, pull, march, presentation, cause
):
    Feed.objects.filter(dataset__in=["639", "1832"]).update(starts_on=date(2024, 1, 1))
    publishers.publish("pl-cpi-annual", real(ANNUAL))
    wrong = {month: value for month, value in real(ANNUAL).items() if month < "2026"}
    publishers.gus.put("pl-cpi-monthly", wrong, presentation=presentation)
    with pytest.raises(CommandError, match=cause):
        pull("pl-cpi-monthly")
    assert exported("pl-cpi-monthly") == {}
