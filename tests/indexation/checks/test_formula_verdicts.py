"""From 100.0 in January 2022 to June: all costs 110.0, materials 120.0 and wages 105.0."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from contracts.services import change_item, set_rate
from core.alerts.models import Alert
from core.dates import DAY, Month
from core.jobs.execution import run_now
from core.periods import Quarter
from core.sentences import sentence
from indexation import services
from indexation.models import Clause, Outcome, Verdict
from indexation.rules.formula import outlook
from indexation.rules.formula.codes import PREFIX
from indexation.selectors import assess, clause_of
from indexation.selectors.lookback import look_back
from indexation.selectors.standings import stands
from indexation.selectors.yearly_worth import fill_yearly_worth
from indexation.services import adjustments
from series.selectors import find_series
from series.services.needs import NEEDS
from tests.support.certificates import certify
from tests.support.contracts import accept, amend, make_line, make_order
from tests.support.figures import put
from tests.support.forms import text_of
from tests.support.formula_contracts import (
    ALL,
    BASKET,
    GROUPS,
    MATERIALS,
    WAGES,
    cost_figures,
    make_formula_contract,
    make_formula_request,
    put_on_the_tenth,
)
from tests.support.indexation import sign

TODAY = date(2022, 7, 25)
PAYMENTS = {"applies_to": "payments", "base": "first"}


@pytest.fixture(autouse=True)
def _figures(db, clock):
    cost_figures()


@pytest.fixture
def opened(visitor, officer):
    return lambda contract: visitor.as_(officer).open(contract.get_absolute_url())


def alerts():
    rows = Alert.objects.filter(kind__startswith="indexation.", closed_at=None)
    return [alert.text.replace("\u00a0", " ") for alert in rows]


def verdict(on=TODAY):
    (found,) = services.refresh_verdicts(
        list(Clause.objects.values_list("contract", flat=True)), on
    )
    return found


def test_one_index_names_the_level_that_would_qualify(officer, opened):
    terms = {"components": [{"series": ALL, "weight": "0.5"}], "threshold_percent": "5.5"}
    text = opened(make_formula_contract(officer, terms=terms))
    assert "Close to the threshold, but not enough: the formula shows a rise of 5% since" in text
    assert "111.01 or more, or 88.99 or less" in text
    assert alerts() == ["The change was 5% in June 2022, which is close to the threshold."]


def test_a_basket_names_the_factor_that_would_qualify(officer, opened, visitor):
    terms = {"components": BASKET, "threshold_percent": "15", "factor_decimals": 3}
    text = opened(make_formula_contract(officer, terms=terms))
    assert "Below the threshold: the formula shows a rise of 11.5% since January 2022." in text
    assert "a factor of 1.151 or more, or 0.849 or less" in text
    assert "Factor and the threshold" in visitor.page.text
    assert "Within the threshold" in text


def test_a_threshold_in_points_is_close_by_its_points(officer, opened):
    terms = {"components": BASKET, "threshold_points": "21"}
    text = opened(make_formula_contract(officer, terms=terms))
    assert "not enough: the index has risen 20 points since January 2022." in text


def test_each_group_is_worth_its_own_rise(officer):
    rates, groups = {"A": "100.00", "B": "50.00"}, {"A": "Materials", "B": "Wages"}
    contract = make_formula_contract(
        officer, rates, {"groups": GROUPS}, groups, concluded_on="2022-01-01"
    )
    make_order(officer, contract, "2022-03-01", quantity="181")
    make_order(officer, contract, "2022-03-01", code="B", quantity="362")
    # (181 × 20.00 + 362 × 2.50) × 365 ÷ the contract's 181 days; 172.50 ÷ 150.00.
    assert (verdict().yearly_amount, verdict().move_percent) == (Decimal("9125.00"), 15)


def test_an_item_of_an_unknown_group_is_named_until_it_is_mended(officer, opened):
    contract = make_formula_contract(officer, None, {"groups": GROUPS}, {"A": "Steel"})
    assert verdict().outcome == Outcome.FACT_MISSING
    assert "The clause has no group “Steel”." in opened(contract)
    change_item(item=contract.items.get(), group="Wages", by=officer)
    run_now("indexation.check")
    assert Verdict.objects.get().move_percent == 5


def test_a_total_cap_limits_the_move_and_is_then_used_up(officer, clock, opened):
    contract = make_formula_contract(officer, terms={"total_cap_percent": "8"})
    assert verdict().move_percent == 8
    sign(officer, make_formula_request(officer, contract))
    clock.move_to("2023-01-15T12:00+02:00")
    assert (verdict(date(2023, 1, 15)).outcome, alerts()) == (Outcome.CAP_USED, [])
    assert "The total cap is used up." in opened(contract)


def test_no_reviews_left_comes_before_a_wait_that_would_not_help(officer, opened):
    contract = make_formula_contract(officer, terms={"most_reviews": 1, "interval_months": 6})
    sign(officer, make_formula_request(officer, contract))
    assert Verdict.objects.get().outcome == Outcome.NO_REVIEWS_LEFT
    assert "May not be recalculated: no reviews are left." in opened(contract)


def test_a_crossing_stays_judged_on_the_day_its_figure_came_out(officer, opened):
    put_on_the_tenth(ALL, {"2022-07": "101.0"})
    contract = make_formula_contract(
        officer, terms={"trigger": "crossing", "threshold_percent": "5"}
    )
    later = verdict(date(2022, 8, 15))
    assert (later.review_on, later.move_percent) == (date(2022, 6, 10), 8)
    assert "The threshold was crossed on 10 Jun 2022: the index has risen 8%" in opened(contract)
    months = look_back(clause_of(contract), date(2022, 8, 31))
    days = [row.on for row in months if row.outcome == Outcome.ELIGIBLE]
    assert days == [date(2022, 6, 10), date(2022, 7, 10)]


def test_a_crossing_whose_wait_ends_between_figures_waits_for_the_next(officer, opened):
    terms = {"trigger": "crossing", "threshold_percent": "5", "wait_months": 6}
    assert "The next figure will decide." in opened(make_formula_contract(officer, terms=terms))
    assert Month.of(verdict().earliest_on) == Month(2022, 8)


def test_a_clause_on_payments_says_what_a_certificate_would_get(officer, opened, visitor):
    contract = make_formula_contract(officer, terms=PAYMENTS | {"components": BASKET})
    text = opened(contract)
    assert "A certificate dated today would be raised by 11.5%." in text
    assert "Prepare a request" not in text
    stored = Verdict.objects.get()
    assert (stored.outcome, stored.move_percent) == (Outcome.BY_CERTIFICATE, Decimal("11.5"))
    assert (stored.yearly_amount, alerts()) == (None, [])
    assert "July 2022 Adjusted on each certificate June 2022 11.5000% 11.5000%" in visitor.get(
        "look-back", contract
    )


def test_a_certificate_that_would_wait_for_its_month_is_no_missing_figure(officer, opened):
    contract = make_formula_contract(officer, terms=PAYMENTS | {"end": {"lag_months": 0}})
    assert "would wait for a figure that is not out yet" in opened(contract)
    assert Verdict.objects.get().outcome == Outcome.BY_CERTIFICATE


def test_certificates_use_the_total_cap_up_until_one_is_reversed(officer, approver, opened):
    contract = make_formula_contract(
        officer, {}, PAYMENTS | {"total_cap_percent": "1"}, value="100000.00"
    )
    statement = certify(officer, contract, "2022-06", "20000.00")
    assert Verdict.objects.get().outcome == Outcome.CAP_USED
    assert "Adjustments so far come to 1,000.00, and the total cap is 1,000.00." in opened(contract)
    adjustments.reverse_statement(statement=statement, reason="Wrong amount", by=approver)
    assert Verdict.objects.get().outcome == Outcome.BY_CERTIFICATE


def test_an_estimates_lines_weigh_by_their_quantities(officer):
    rates, groups = {"A": "100.00", "B": "50.00"}, {"A": "Materials", "B": "Wages"}
    contract = make_formula_contract(officer, rates, {"groups": GROUPS}, groups)
    for code, quantity in (("A", 1), ("B", 8)):
        change_item(item=contract.items.get(code=code), quantity=Decimal(quantity), by=officer)
    # (120.00 + 8 × 52.50) ÷ 500.00
    assert verdict().move_percent == 8


@pytest.mark.parametrize(
    ("terms", "move"),
    [({"base": "first"}, "10"), ({"total_cap_percent": "15.5"}, "5"), ({}, "10")],
)
def test_a_fixed_price_moves_from_where_it_now_stands(officer, terms, move):
    contract = make_formula_contract(officer, {}, terms, value="100000.00")
    sign(officer, make_formula_request(officer, contract))
    assert verdict(date(2023, 1, 15)).move_percent == Decimal(move)


def test_first_rates_return_after_a_review_made_elsewhere(officer):
    terms = {"base": "first", "threshold_percent": "15", "reverts": True}
    earlier = {"earlier_signed_on": "2022-06-15", "earlier_index_month": "2022-05"}
    contract = make_formula_contract(officer, terms=terms, clause=earlier)
    item = contract.items.get()
    set_rate(item=item, amount=Decimal("125.00"), starts_on=date(2022, 6, 16), by=officer)
    assert (verdict().outcome, verdict().move_percent) == (Outcome.ELIGIBLE, -20)


def test_the_page_links_the_series_that_lacks_its_figure(officer, opened):
    shares = [*BASKET, {"series": "lt-ppi", "weight": "0.1"}]
    text = opened(make_formula_contract(officer, terms={"components": shares}))
    assert f"missing figures on the series' page: {find_series('lt-ppi')}" in text


def test_a_warning_that_holds_for_several_series_is_said_once(officer, clock, opened):
    contract = make_formula_contract(officer, terms={"components": BASKET})
    expected_on = find_series(WAGES).usual_release_on(date(2022, 7, 1))
    clock.move_to(f"{expected_on - DAY}T12:00+03:00")
    text = opened(contract)
    assert text.count("is only estimated to come out") == 1
    assert f"The figure of “{find_series(MATERIALS)}”, “{find_series(WAGES)}” for July 2022" in text


def test_contracts_on_the_same_terms_and_start_are_measured_once(officer):
    for day in ("2022-01-05", "2022-01-25", "2022-05-05"):
        make_formula_contract(officer, terms={"components": BASKET}, concluded_on=day)
    first, second, other = (one.result for one in assess(Clause.objects.order_by("pk"), TODAY))
    assert first.measurement is second.measurement
    assert other.stretch.start.month == Month(2022, 5)


def test_a_revision_of_any_of_its_series_refreshes_the_verdict(officer):
    make_formula_contract(officer, terms={"components": BASKET})
    put(WAGES, {"2022-06": "106.0"}, base=2021, published_on=TODAY)
    assert Verdict.objects.get().move_percent == Decimal("11.8")


def test_a_quarterly_figure_refreshes_the_verdict_and_is_charted(officer, opened, visitor):
    shares = [{"series": ALL, "weight": "0.5"}, {"series": "lt-wage", "weight": "0.5"}]
    terms = {"components": shares, "start": {"month": "2022-01"}, "end": {"lag_months": 1}}
    contract = make_formula_contract(officer, terms=terms)
    assert Verdict.objects.get().outcome == Outcome.FIGURE_MISSING
    put("lt-wage", {"2022-Q1": "2000", "2022-Q2": "2100"}, published_on=date(2022, 7, 20))
    assert Verdict.objects.get().move_percent == Decimal("7.5")
    opened(contract)
    assert "Factor and the threshold" in visitor.page.text


def test_a_quarterly_series_is_spoken_of_in_quarters(officer, opened, visitor):
    put("lt-wage", {"2021-Q4": "2000", "2022-Q1": "2100"})
    terms = {"components": [{"series": "lt-wage", "weight": "1"}], "start": {"month": "2021-11"}}
    opened(make_formula_contract(officer, terms=terms))
    assert "since Q4 2021" in text_of(visitor.page)

    doubt = {"series": "wages", "month": Quarter(2022, 1), "estimated_on": date(2022, 5, 30)}
    assert "for Q1 2022 " in sentence(f"{PREFIX}day-estimated", doubt).replace("\xa0", " ")


def test_relatives_are_charted_multiplied_up(officer):
    for month, value in {"2022-02": "102.0", "2022-03": "101.0"}.items():
        put("pl-cpi-monthly", {month: value}, published_on=(Month.parse(month) + 1).day(15))
    terms = {"components": [{"series": "pl-cpi-monthly", "weight": "1"}]}
    clause = clause_of(make_formula_contract(officer, terms=terms))
    (stand,) = stands([clause], on := date(2022, 4, 30))
    stretch, sources = stand.standing.result.stretch, stand.published.others
    assert outlook.courses(clause.terms, stretch, sources, Month(2022, 2), on) == {
        "": [(Month(2022, 2), Decimal("1.02")), (Month(2022, 3), Decimal("1.0302"))]
    }


def test_every_series_of_a_formula_is_pulled_first(officer):
    make_formula_contract(officer, terms={"groups": GROUPS})
    assert NEEDS["indexation"]() == {ALL, MATERIALS, WAGES}


_KINDS = [
    {"wait_months": 6, "threshold_percent": "5", "pro_rata": True},
    {"trigger": "schedule", "interval_months": 3, "threshold_percent": "9"},
    {"trigger": "crossing", "wait_months": 6, "threshold_percent": "5"},
    {"groups": GROUPS, "total_cap_percent": "8", "end": {"lag_days": 49}},
    PAYMENTS | {"wait_months": 6},
]


def test_the_sweep_makes_no_query_for_each_contract(officer):
    def queries():
        for terms in _KINDS:
            make_formula_contract(officer, terms=terms)
        with CaptureQueriesContext(connection) as made:
            assess(Clause.objects.all(), TODAY)
        return len(made)

    assert queries() == queries()


def test_a_verdict_is_the_same_through_the_day_that_it_says(officer):
    for terms in _KINDS:
        make_formula_contract(officer, terms=terms)
    held = {}
    for days in range(-20, 20):
        for one in assess(Clause.objects.all(), on := TODAY + DAY * days):
            says = one.outcome, one.move_percent, one.earliest_on, one.review_on
            until, said = held.get(one.contract_id, (date.min, None))
            if on <= until:
                assert says == said
            else:
                held[one.contract_id] = one.holds_until, says


def test_the_verdict_says_that_a_late_supplier_gets_no_rise(officer, opened):
    terms = {"when_late": "no-rise"}
    text = opened(make_formula_contract(officer, terms=terms, due_on=date(2022, 6, 30)))
    assert "Prices may fall but not rise, since the supplier is late" in text
    assert "May be recalculated" not in text


def test_the_page_names_the_review_days_that_a_late_entry_passed(officer, opened):
    terms = {"trigger": "schedule", "interval_months": 2}
    text = opened(make_formula_contract(officer, terms=terms, concluded_on="2022-01-12"))
    assert "have no recalculation here: 12 Mar 2022, 12 May 2022." in text


def test_the_working_calls_a_series_by_its_name(officer, opened):
    text = opened(make_formula_contract(officer, terms={"components": BASKET}))
    assert f"“{find_series(WAGES)}” starts at" in text
    assert f"{WAGES} starts at" not in text


def estimate(by):
    terms = {"applies_to": "deliveries", "groups": GROUPS}
    contract = make_formula_contract(by, {}, terms, value="105000", ends_on="2022-12-31")
    make_line(by, contract, "M", "60000.00", group="Materials")
    make_line(by, contract, "W", "30000.00", group="Wages")
    make_line(by, contract, "U", "25.00", "400")
    return contract


def swept():
    run_now("indexation.check")
    found = Verdict.objects.get()
    return found.yearly_amount, found.move_percent


def test_an_estimate_is_worth_the_change_in_what_is_left(officer):
    contract = estimate(officer)
    assert swept() == (14500, Decimal("14.5"))  # 12,000 + 1,500 + 1,000; the reserve stays
    accept(officer, contract, "2022-05-01", "45000", "M")
    accept(officer, contract, "2022-05-01", code="U", quantity="200")
    assert swept() == (5000, 10)  # 3,000 + 1,500 + 500, on 50,000
    change_item(item=contract.items.get(code="W"), due_on=date(2022, 6, 1), by=officer)
    assert swept() == (3500, 7)


def test_what_is_left_of_a_lump_sum_goes_back_to_its_first_price(officer):
    terms = {"applies_to": "deliveries", "base": "first"}
    contract = make_formula_contract(officer, {}, terms, value="100000", ends_on="2023-12-31")
    make_line(officer, contract, "L", "100000.00")
    accept(officer, contract, "2022-05-01", "40000", "L")
    sign(officer, make_formula_request(officer, contract))
    accept(officer, contract, "2022-07-25", "22000", "L")
    found = verdict(date(2023, 1, 15))
    assert (found.yearly_amount, found.move_percent) == (4400, 10)  # 40,000 × 1.21 − 44,000


def test_what_is_left_of_a_fixed_price_is_spread_over_the_months_that_remain(officer):
    terms = {"applies_to": "deliveries"}
    contract = make_formula_contract(officer, {}, terms, value="100000", ends_on="2024-12-31")
    sign(officer, make_formula_request(officer, contract, ordered_value="40000"))
    accept(officer, contract, "2022-07-25", "6000")
    assert verdict(date(2023, 1, 15)).yearly_amount == 3000  # 10% of 60,000, over 24 months


@pytest.mark.parametrize(("due_on", "move"), [("2022-12-31", 0), ("2023-12-31", "15.2381")])
def test_a_fixed_price_agreed_at_less_moves_from_there(officer, due_on, move):
    """The 60,000 left became 63,000, and 21% takes it to 72,600."""
    terms = {"applies_to": "deliveries", "base": "first", "when_late": "no-rise"}
    contract = make_formula_contract(officer, {}, terms, value="100000", due_on=due_on)
    accept(officer, contract, "2022-05-01", "40000")
    amend(officer, contract, "2022-07-15", {}, new_value="103000", settles_recalculation=True)
    assert verdict(date(2023, 1, 15)).move_percent == Decimal(move)


def test_the_sweep_makes_no_query_for_each_estimate(officer):
    def queries():
        accept(officer, estimate(officer), "2022-05-01", "100", "M")
        with CaptureQueriesContext(connection) as made:
            fill_yearly_worth(assess(Clause.objects.all(), TODAY), TODAY)
        return len(made)

    assert queries() == queries()


@pytest.mark.parametrize(
    ("inclusive", "said"), [(False, "of over ±15%"), (True, "of ±15% or more")]
)
def test_a_basket_that_rounds_nothing_names_its_threshold(officer, opened, inclusive, said):
    terms = {"components": BASKET, "threshold_percent": "15", "threshold_inclusive": inclusive}
    assert f"a change {said}" in opened(make_formula_contract(officer, terms=terms))
