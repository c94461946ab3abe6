"""The clause form, the verdict, the calculator and the home page, on 25 July 2022."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from indexation.models import Clause, Recalculation
from series.selectors import find_series
from series.services import create_series
from tests.support.contracts import make_contract
from tests.support.figures import put
from tests.support.indexation import make_indexed_contract, make_request, sign

pytestmark = pytest.mark.usefixtures("in_july_2022")


def test_a_preset_is_adjusted_said_back_and_saved(visitor, officer):
    contract = make_contract(officer, {"A": "1", "B": "2"})
    typed = {
        "threshold_percent": "7,5",
        "threshold_inclusive": "True",
        "share_percent": "80",
        "cap_percent": "15",
        "start_month": "2021-03",
        "indexed_item_ids": [contract.items.get(code="B").pk],
    }
    text = visitor.submit("clause", contract, "?preset=index-ratio-5", preview="", **typed)
    for words in ("from 6 months after", "by 7.5% or more", "from March 2021", "Only 80% of"):
        assert words in text
    assert not Clause.objects.exists()

    text = visitor.submit("clause", contract, "?preset=index-ratio-5", **typed)
    assert "moves the rates by 15% at most" in text
    clause = Clause.objects.get()
    assert (clause.series.code, clause.change_decimals) == ("lt-cpi", 1)
    assert (clause.threshold_percent, clause.threshold_inclusive) == (Decimal("7.5"), True)
    assert [item.is_indexed for item in contract.items.all()] == [False, True]


def test_saving_an_untouched_clause_changes_nothing(visitor, contract):
    before = Clause.objects.values().get()
    visitor.submit("clause", contract)
    assert Clause.objects.values().get() == before


def test_a_recalculation_made_elsewhere_moves_the_wait_and_the_start(visitor, contract):
    text = visitor.submit(
        "clause", contract, earlier_signed_on="2022-06-20", earlier_index_month="2022-05"
    )
    assert "Too early: a request is possible from 20 Jun 2023." in text
    assert "Start index 135.30 May 2022" in text


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"wait_months": "120000"}, "wait_months"),
        ({"threshold_percent": "1e999"}, "threshold_percent"),
        ({"share_percent": "100.01"}, "share_percent"),
        ({"rate_decimals": "7"}, "rate_decimals"),
        ({"series": ""}, "series"),
        ({"start_month": "0001-01"}, "start_month"),
        ({"earlier_signed_on": "2022-06-20"}, "earlier_index_month"),
        (
            {"earlier_signed_on": "2022-07-26", "earlier_index_month": "2022-05"},
            "earlier_signed_on",
        ),
        (
            {"earlier_signed_on": "2021-06-13", "earlier_index_month": "2021-05"},
            "earlier_signed_on",
        ),
    ],
)
def test_a_bad_term_is_refused_beside_its_field(visitor, contract, typed, field):
    before = Clause.objects.values().get()
    visitor.submit("clause", contract, **typed)
    assert (list(visitor.errors), Clause.objects.values().get()) == ([field], before)


def test_only_a_suitable_series_of_ones_own_can_be_followed(visitor, contract, outsider):
    theirs = create_series(by=outsider, code="theirs", name="Theirs", kind="index")
    for series in (theirs, find_series("lt-cpi-annual")):
        visitor.submit("clause", contract, series=series.pk)
        assert list(visitor.errors) == ["series"]


def test_a_clause_changes_kind_or_goes_only_while_nothing_is_signed(visitor, officer, contract):
    assert "Price clause: Inflation excess" in visitor.submit(
        "clause", contract, "?preset=inflation-excess"
    )
    assert "No price clause is entered" in visitor.post("remove_clause", contract)
    visitor.submit("clause", contract)
    sign(officer, make_request(officer, contract))
    refusal = "Reverse the amendment first"
    assert refusal in visitor.submit("clause", contract, "?preset=inflation-excess")
    assert refusal in visitor.post("remove_clause", contract)


def test_the_contract_page_opens_with_the_verdict_and_its_chart(visitor, viewer, contract):
    text = visitor.open(contract.get_absolute_url())
    assert "May be recalculated: the index has risen 20.54% since June 2021." in text
    assert "Prepare a request" in text
    assert "Within the threshold" in text
    assert "Prepare a request" not in visitor.as_(viewer).open(contract.get_absolute_url())


def test_a_no_gives_every_reason_the_first_day_and_the_level(visitor, officer, contract):
    young = make_indexed_contract(officer, concluded_on="2022-05-02", ends_on="2022-12-31")
    text = visitor.open(young.get_absolute_url())
    assert "Too early: a request is possible from 2 May 2023." in text
    assert "does not exceed the threshold of 10%" in text
    assert "last day, 31 Dec 2022, comes before the first possible day" in text
    assert "148.84 or more, or 121.76 or less" in text  # 135.30 × 1.1 = 148.83, × 0.9 = 121.77


def test_a_change_just_over_the_threshold_is_not_shown_as_on_it(visitor, officer, contract):
    put("lt-hicp", {"2021-05": "125.735"}, base=2015)
    other = make_indexed_contract(officer, concluded_on="2021-05-02")
    assert "has risen 10.0012% since" in visitor.open(other.get_absolute_url())


def test_an_empty_series_says_where_to_fill_it(visitor, officer):
    text = visitor.open(make_indexed_contract(officer).get_absolute_url())
    assert "a published figure is missing" in text
    assert find_series("lt-hicp").get_absolute_url() in visitor.page.text


def test_the_calculator_needs_no_contract_and_reads_either_number_format(visitor, viewer, contract):
    text = visitor.as_(viewer).submit(
        "calculator",
        starts_on="2021-06-14",
        rates="100.00\r\n\r\n4 870,50",
        contract_value="200 000",
        ordered_value="80000",
    )
    for shown in ("20.5421%", "120.54", "5,871.00", "224,650.51"):
        assert shown in text
    assert not Recalculation.objects.exists()


def test_the_calculator_does_the_inflation_excess(visitor, contract):
    days = {"starts_on": "2022-01-15", "requested_on": "2022-12-28"}
    assert "284.00" in visitor.submit(
        "calculator", query="?preset=inflation-excess", rates="250", **days
    )


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"rates": "1\nten"}, "rates"),
        ({"rates": "-1"}, "rates"),
        ({"ends_on": "2021-06-13"}, "ends_on"),
        ({"contract_value": "1", "ordered_value": "2"}, "ordered_value"),
        (
            {"earlier_signed_on": "2021-01-05", "earlier_index_month": "2020-11"},
            "earlier_signed_on",
        ),
    ],
)
def test_the_calculator_names_the_field_at_fault(visitor, typed, field):
    visitor.submit("calculator", starts_on="2021-06-14", **typed)
    assert list(visitor.errors) == [field]


def test_the_home_page_says_what_qualifies_comes_up_and_waits(
    visitor, officer, outsider, contract, draft
):
    put("lt-hicp", {"2021-05": "126.00", "2021-09": "120.00"}, base=2015)
    make_indexed_contract(officer, concluded_on="2021-05-02")
    make_indexed_contract(officer, concluded_on="2021-09-02")
    text = visitor.open("/")
    assert "1 contract may be recalculated now C-1" in text
    assert "C-2 Close to the threshold, at 9.77%." in text
    assert "C-3 The wait ends on 2 Sep 2022." in text
    assert "1 request waits for you Request 1 under contract C-1" in text
    text = visitor.as_(outsider).open("/")
    assert "Start with a contract" in text
    assert "C-1" not in text


def test_the_home_page_counts_contracts_that_lack_a_figure(visitor, officer, contract):
    assert "no answer yet" not in visitor.open("/")
    make_indexed_contract(officer, concluded_on="2015-05-02")
    assert "1 contract has no answer yet" in visitor.open("/")


def test_the_calculator_unfolds_its_terms_only_once_they_are_adjusted(visitor, contract):
    typed = {"starts_on": "2021-06-14"}
    for threshold, is_open in (("10", False), ("7", True), ("much", True)):
        visitor.submit("calculator", threshold_percent=threshold, **typed)
        assert ('<details class="mb-3" open>' in visitor.page.text) is is_open


def test_the_verdicts_list_those_that_qualify_first_and_export(visitor, officer, contract):
    put("lt-hicp", {"2021-05": "135.00"}, base=2015)
    make_indexed_contract(officer, concluded_on="2021-05-02")
    text = visitor.get("verdicts")
    assert text.index("C-1") < text.index("C-2")
    assert "C-1" not in visitor.get("verdicts", query="?outcome=below-threshold")
    export = visitor.client.get(reverse("indexation:verdicts") + "?export=csv").getvalue().decode()
    assert "May be recalculated,20.5421" in export


def test_the_admin_saves_a_clause_through_the_same_service(visitor, contract):
    url = reverse("admin:indexation_clause_change", args=[contract.clause.pk])
    visitor.open(url)
    form = visitor.page.context["adminform"].form
    shown = {field.name: field.value() for field in form if field.value()}
    assert visitor.client.post(url, shown | {"wait_months": 24}).status_code == 302
    verdict = Clause.objects.get().verdict
    assert (verdict.outcome, verdict.earliest_on) == ("too-early", date(2023, 6, 14))
