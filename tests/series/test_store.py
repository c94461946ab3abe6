from datetime import date
from decimal import Decimal

import pytest
import time_machine
from django.core.exceptions import PermissionDenied, ValidationError

from core.dates import Month
from core.models.base import AppendOnlyError
from series.models import Feed, Kind, Series, StoredFigure
from series.selectors import daily_values, find_series, last_figure, monthly_history
from series.services import Observation, create_series, store_figures, withdraw_figure
from series.services.listeners import LISTENERS
from series.services.official import define_official_series
from tests.support.figures import put

pytestmark = pytest.mark.django_db


def history(code="lt-cpi-annual"):
    return [
        (str(figure.value), str(figure.published_on), figure.published_known)
        for figure in monthly_history(find_series(code)).figures
    ]


@pytest.mark.parametrize(
    "code", ["lt-hicp", "lt-cpi", "lt-cpi-annual", "nbp-ask-huf", "nbp-mid-eur", "euribor-1m"]
)
def test_an_official_series_is_defined_and_empty_after_migrating(code):
    assert find_series(code).is_official
    assert last_figure(find_series(code)) is None


def test_migrating_again_keeps_the_dataset_that_an_administrator_chose():
    Feed.objects.filter(series__code="lt-cpi-annual").update(dataset="NEW_FLOW")
    counts = Series.objects.count(), Feed.objects.count()
    define_official_series()
    assert Feed.objects.get(series__code="lt-cpi-annual").dataset == "NEW_FLOW"
    assert (Series.objects.count(), Feed.objects.count()) == counts


def test_the_day_is_estimated_as_the_sixth_working_day_and_the_seventh_for_the_harmonised_index():
    # 6 July is a Lithuanian holiday.
    put("lt-cpi-annual", {"2022-06": "21.0"})
    put("lt-hicp", {"2022-06": "139.02"}, base=2015)
    assert history() == [("21.0", "2022-07-11", False)]
    assert history("lt-hicp") == [("139.02", "2022-07-12", False)]


@pytest.mark.parametrize(("today", "dated"), [(8, "08"), (11, "11"), (12, "11")])
def test_a_figure_that_comes_early_is_dated_no_later_than_today(today, dated):
    with time_machine.travel(f"2022-07-{today:02} 09:00Z"):
        put("lt-cpi-annual", {"2022-06": "21.0"})
    assert history() == [("21.0", f"2022-07-{dated}", False)]


def test_the_overnight_rate_of_a_friday_comes_out_on_monday():
    assert put("estr", {"2024-03-01": "3.905"}).added[0].published_on == date(2024, 3, 4)


@time_machine.travel("2023-03-15 12:00Z")
def test_a_revision_is_a_new_version_dated_when_first_seen():
    put("lt-cpi-annual", {"2022-06": "21.0"})
    put("lt-cpi-annual", {"2022-06": "21.1"})
    assert history() == [("21.0", "2022-07-11", False), ("21.1", "2023-03-15", True)]


def test_the_same_value_again_adds_nothing_even_with_other_decimals():
    put("lt-cpi-annual", {"2022-06": "21.0"})
    assert not put("lt-cpi-annual", {"2022-06": "21"})
    assert StoredFigure.objects.count() == 1


def test_learning_the_publication_day_dates_the_figure_and_revises_nothing():
    first = put("lt-cpi-annual", {"2022-06": "21.0"}).added[0]
    change = put("lt-cpi-annual", {"2022-06": "21.0"}, published_on=date(2022, 7, 8))
    assert history() == [("21.0", "2022-07-08", True)]
    assert (change.revisions, change.dated[0].id) == ((), first.id)


def test_a_dated_history_of_versions_can_be_stored_twice():
    versions = [
        Observation(Month(2022, 6), Decimal(value), published_on=date(2022, month, 8))
        for value, month in [("21.0", 7), ("21.1", 8), ("21.0", 9)]
    ]
    for _ in range(2):
        store_figures(series=find_series("lt-cpi-annual"), observations=versions, by=None)
    assert [value for value, *_ in history()] == ["21.0", "21.1", "21.0"]
    assert StoredFigure.objects.count() == 3


def test_stored_figures_cannot_be_changed_or_deleted():
    put("estr", {"2024-03-01": "3.905"})
    with pytest.raises(AppendOnlyError):
        StoredFigure.objects.update(value=1)
    with pytest.raises(AppendOnlyError):
        StoredFigure.objects.get().delete()


@pytest.mark.parametrize("value", ["0", "-1", "NaN", "Infinity", "1e999", "1.123456789"])
def test_one_impossible_value_stores_nothing(value):
    with pytest.raises(ValidationError, match="2022-02"):
        put("lt-hicp", {"2022-01": "100", "2022-02": value}, base=2015)
    assert not StoredFigure.objects.exists()


def test_only_the_site_administrator_writes_an_official_series(administrator, site_administrator):
    figures = [Observation(date(2024, 3, 1), Decimal("3.905"))]
    with pytest.raises(PermissionDenied):
        store_figures(series=find_series("estr"), observations=figures, by=administrator)
    assert store_figures(series=find_series("estr"), observations=figures, by=site_administrator)


def test_an_own_series_is_closed_to_viewers_and_other_organisations(diesel, viewer, outsider):
    assert find_series("diesel", outsider.organisation) is None
    assert find_series("diesel") is None
    for user in (viewer, outsider):
        with pytest.raises(PermissionDenied):
            store_figures(series=diesel, observations=[], by=user)


@pytest.mark.parametrize("code", ["lt-hicp", "nbp-ask", "nbp-mid-xyz", "diesel"])
def test_an_own_series_cannot_take_a_code_in_use(officer, diesel, code):
    with pytest.raises(ValidationError):
        create_series(by=officer, code=code, name="Mine", kind=Kind.PRICE)


def test_a_withdrawn_figure_is_missing_until_it_is_entered_again(diesel, officer):
    put(diesel, {"2024-01": "5000", "2042-02": "5100"})
    withdraw_figure(series=diesel, period=date(2042, 2, 1), base=None, reason="Typo", by=officer)
    assert daily_values(diesel) == {date(2024, 1, 1): 5000}
    assert last_figure(diesel).period == Month(2024, 1)
    assert put(diesel, {"2042-02": "5100"}).added


def test_an_app_above_learns_which_stored_version_was_revised(monkeypatch):
    heard = []
    monkeypatch.setitem(LISTENERS._all(), "test", heard.extend)
    first = put("lt-cpi-annual", {"2022-06": "21.0"}).added[0]
    put("lt-cpi-annual", {"2022-06": "21.0"})
    put("lt-cpi-annual", {"2022-06": "21.1"})
    _, (revision,) = (change.revisions for change in heard)
    assert (revision.earlier, revision.figure.value) == ((first,), Decimal("21.1"))
