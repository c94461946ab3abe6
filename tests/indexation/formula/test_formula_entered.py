"""Figures entered for one request, and what happens when the publisher's arrive."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command

from core.alerts.models import Alert
from core.sentences import sentence
from indexation import services
from indexation.models import Recalculation
from indexation.selectors import out_of_date
from series.selectors import find_series
from tests.support.api import api_client
from tests.support.figures import put
from tests.support.formula_contracts import (
    BASKET,
    MATERIALS,
    WAGES,
    cost_figures,
    make_formula_contract,
    make_formula_request,
    put_on_the_tenth,
)
from tests.support.indexation import sign

OUT_ON = date(2022, 8, 28)


@pytest.fixture
def lacking(officer):
    """It needs July 2022 of both series, and neither is stored."""
    cost_figures()
    terms = {"components": BASKET, "end": {"lag_months": 2}}
    return make_formula_request(officer, make_formula_contract(officer, terms=terms), "2022-09-20")


def enter(by, request, series, value, on=OUT_ON):
    return services.confirm_release_day(
        request=request, series=series, value=Decimal(value), published_on=on, by=by
    )


@pytest.fixture
def entered(officer, lacking):
    return enter(officer, enter(officer, lacking, WAGES, "106.0"), MATERIALS, "122.0")


def alerts():
    call_command("run_checks", verbosity=0)
    found = Alert.objects.filter(kind="indexation.figure-revised", closed_at=None)
    return [sentence(one.code, one.values) for one in found]


def test_each_series_takes_its_own_figure_and_is_marked(entered, visitor):
    page = visitor.get("request", entered)

    assert entered.result.rates == (Decimal("112.80"),)  # 0.2 + 0.61 + 0.318
    assert page.count("(entered)") == page.count("was entered for this request") == 2
    assert out_of_date(entered) is None


def test_one_of_them_is_corrected_on_its_page_and_the_other_stays(entered, visitor):
    visitor.submit("confirm_day", entered, f"?series={WAGES}&month=2022-07", value="107.0")

    assert Recalculation.objects.get().result.rates == (Decimal("113.10"),)


def test_the_api_lists_what_may_be_entered_and_takes_it(officer, lacking):
    api, url = api_client(officer), f"/api/v1/indexation/requests/{lacking.pk}/"
    body = {"series": WAGES, "month": "2022-07", "value": "106.0", "published_on": "2022-08-28"}

    listed = api.post(f"{url}publication-day/", body).json()["progress"]["open_figures"]

    assert [(one["series"], one["month"], one["value"]) for one in listed] == [
        (MATERIALS, "2022-07", None),
        (WAGES, "2022-07", "106.0"),
    ]


def test_a_figure_of_another_series_or_far_from_the_last_is_refused(officer, lacking):
    with pytest.raises(ValidationError, match="No publication day is in doubt"):
        enter(officer, lacking, "lt-cpi", "106.0")
    with pytest.raises(ValidationError, match="too far"):
        enter(officer, lacking, WAGES, "1060")


def test_a_quarters_figure_stands_for_its_three_months(officer):
    put("lt-wage", {"2022-Q1": "1700.0"}, published_on=date(2022, 5, 25))
    terms = {
        "components": [{"series": "lt-wage", "weight": "1"}],
        "end": {"lag_months": 3, "average_months": 3},
    }
    request = make_formula_request(
        officer, make_formula_contract(officer, terms=terms), "2022-09-20"
    )

    request = enter(officer, request, "lt-wage", "1785.0", date(2022, 8, 25))

    assert request.result.rates == (Decimal("105.00"),)


def test_an_open_request_is_alerted_when_the_publishers_figure_differs(officer, entered):
    put(MATERIALS, {"2022-07": "122.0"}, base=2021, published_on=OUT_ON)
    assert alerts() == []

    put(WAGES, {"2022-07": "106.4"}, base=2021, published_on=OUT_ON)

    (text,) = alerts()
    assert "uses 106.0 for July 2022" in text
    assert "figure is 106.4" in text
    assert services.change_request(request=entered, by=officer).result.rates == (Decimal("112.92"),)
    assert alerts() == []


def test_a_signed_one_is_alerted_of_an_entered_and_of_a_revised_figure(officer, entered):
    sign(officer, entered)
    put_on_the_tenth(WAGES, {"2022-07": "106.4"})
    put(MATERIALS, {"2022-01": "100.3"}, base=2021)

    assert sorted(text.split(" used ")[1].split(". The amendment")[0] for text in alerts()) == [
        f"100.0 for January 2022 ({MATERIALS}). That figure is now 100.3",
        f"106.0 for July 2022 ({WAGES}). That figure is now 106.4",
    ]


def test_the_page_links_to_the_series_that_still_lacks_its_figure(officer, lacking, visitor):
    page = visitor.get("request", enter(officer, lacking, MATERIALS, "122.0"))

    assert f"on the series' page: {find_series(WAGES)} " in page
