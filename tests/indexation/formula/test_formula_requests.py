"""Stored contracts under a price formula, round after round. The figures are `cost_figures`."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from contracts.services import add_item, reverse_amendment, set_rate
from core import codec
from indexation import services
from indexation.models import Clause, Recalculation
from indexation.selectors import out_of_date
from tests.support.api import api_client
from tests.support.contracts import amend
from tests.support.figures import put
from tests.support.formula_contracts import (
    ALL,
    BASKET,
    GROUPS,
    MATERIALS,
    WAGES,
    cost_figures,
    formula_terms,
    make_formula_contract,
    make_formula_request,
)
from tests.support.indexation import sign

DAYS = ("2022-07-15", "2023-01-15", "2023-07-15")


@pytest.fixture(autouse=True)
def figures(db):
    cost_figures()


def new_rates(request):
    if not request.eligible:
        return request.result.reasons[0]
    return " ".join(str(rate) for rate in request.result.rates)


def rounds(by, contract, days=DAYS):
    return [new_rates(sign(by, make_formula_request(by, contract, day))) for day in days]


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        # 0.2 + 0.5 × 1.2 + 0.3 × 1.05; then 1.05 and 1.1; then 0.9 and 126 / 115.5.
        ({"components": BASKET}, ["111.50", "117.63", "114.96"]),
        # 0.2 + 0.63 + 0.3465, and 0.2 + 0.567 + 0.378.
        ({"components": BASKET, "base": "first"}, ["111.50", "117.65", "114.50"]),
        # The third is 115.00 × 118 / 121.
        ({"total_cap_percent": "15"}, ["110.00", "115.00", "112.15"]),
        ({"total_cap_percent": "15", "base": "first"}, ["110.00", "115.00", "115.00"]),
    ],
)
def test_three_rounds(officer, terms, expected):
    assert rounds(officer, make_formula_contract(officer, terms=terms)) == expected


def test_each_group_takes_its_own_percentage(officer):
    contract = make_formula_contract(
        officer,
        {"A": "100.00", "M": "50.00", "W": "20.000"},
        {"groups": GROUPS},
        {"M": "Materials", "W": "Wages"},
    )

    assert rounds(officer, contract, DAYS[:2]) == ["110.00 60.00 21.000", "121.00 63.00 23.100"]


def test_a_signed_request_is_restored_with_each_components_figures(officer, client):
    contract = make_formula_contract(officer, terms={"components": BASKET})
    signed = Recalculation.objects.get(pk=sign(officer, make_formula_request(officer, contract)).pk)
    client.force_login(officer)

    parts = signed.result.measurement.main.parts
    assert [(one.end.shown, one.term) for one in parts] == [
        (Decimal(120), Decimal("0.6")),
        (Decimal(105), Decimal("0.315")),
    ]
    assert "111.50" in client.get(signed.get_absolute_url()).text
    assert client.get(contract.get_absolute_url()).status_code == 200


def asked(by, contract, day):
    request = make_formula_request(by, contract, day)
    services.withdraw_request(request=request, by=by)
    return request


def warned(request):
    return [step.code.rpartition(".")[2] for step in request.result.warnings]


def edit(by, contract, **terms):
    return services.set_clause(contract=contract, by=by, terms=formula_terms(**terms))


def test_the_page_and_the_api_give_each_components_ratio_and_term(officer, visitor):
    request = make_formula_request(
        officer, make_formula_contract(officer, terms={"components": BASKET})
    )

    page = visitor.get("request", request).replace(" ", "")
    shown = api_client(officer).get(f"/api/v1/indexation/requests/{request.pk}/").json()["result"]

    assert "100.0January2022120.0June20221.20.50.6" in page
    assert [(one["end"]["value"], one["ratio"], one["term"]) for one in shown["components"]] == [
        ("120.0", "1.2", "0.6"),
        ("105.0", "1.05", "0.315"),
    ]
    assert (Decimal(shown["factor"]), shown["rates"]) == (Decimal("1.115"), ["111.50"])


def test_a_reversal_gives_back_the_stretch_and_the_review(officer, approver):
    contract = make_formula_contract(officer, terms={"most_reviews": 2})
    rounds(officer, contract, DAYS[:2])
    assert new_rates(asked(officer, contract, DAYS[2])) == "no-reviews-left"

    reverse_amendment(amendment=contract.amendments.first(), reason="Wrong", by=approver)

    assert new_rates(asked(officer, contract, DAYS[2])) == "118.00"


def test_recalculations_made_elsewhere_count_and_set_the_start(officer):
    earlier = {"earlier_signed_on": "2022-07-20", "earlier_index_month": "2022-06"}
    terms = {"most_reviews": 3}
    contract = make_formula_contract(officer, {"A": "110.00"}, terms, clause=earlier)
    assert new_rates(asked(officer, contract, DAYS[1])) == "121.00"

    services.set_clause(contract=contract, by=officer, earlier_count=3)

    assert new_rates(asked(officer, contract, DAYS[1])) == "no-reviews-left"


def test_first_rates_that_may_be_recalculated_ones_bring_a_warning(officer):
    earlier = {"earlier_signed_on": "2022-07-20", "earlier_index_month": "2022-06"}
    contract = make_formula_contract(officer, terms={"base": "first"}, clause=earlier)
    assert warned(asked(officer, contract, DAYS[1])) == ["first-rates-unsure"]

    set_rate(
        item=contract.items.get(), amount=Decimal(110), starts_on=date(2022, 7, 21), by=officer
    )

    request = asked(officer, contract, DAYS[1])
    assert (new_rates(request), warned(request)) == ("121.00", [])


@pytest.mark.parametrize(
    ("base", "keeps_start", "expected"),
    [
        ("previous", False, ["114.40", "111.56"]),  # 104 × 121 / 110, then × 118 / 121
        ("previous", True, ["121.00", "118.00"]),
        ("first", False, ["121.00", "118.00"]),
        ("first", True, ["121.00", "118.00"]),
    ],
)
def test_after_agreeing_on_less(officer, approver, base, keeps_start, expected):
    contract = make_formula_contract(officer, terms={"base": base})
    answer = {"settles_recalculation": True, "keeps_start": keeps_start}
    amend(approver, contract, "2022-07-20", {"A": "104.00"}, **answer)

    assert rounds(officer, contract, DAYS[1:]) == expected


def test_a_settlement_ends_where_the_clauses_own_end_month_would(officer, approver):
    contract = make_formula_contract(officer, terms={"end": {"lag_months": 2}})

    typed = amend(approver, contract, "2022-07-20", {"A": "104.00"}, settles_recalculation=True)

    assert typed.settlement.index_month == date(2022, 5, 1)
    assert new_rates(asked(officer, contract, "2023-02-15")) == "116.52"  # 104 × 121 / 108


def test_a_rate_changed_by_hand_is_what_a_chain_multiplies(officer):
    contract = make_formula_contract(officer)
    set_rate(item=contract.items.get(), amount=Decimal(90), starts_on=date(2022, 3, 1), by=officer)

    request = asked(officer, contract, DAYS[0])

    assert (new_rates(request), warned(request)) == ("99.00", ["rate-changed-by-hand"])


@pytest.mark.parametrize(("base", "expected"), [("previous", "55.00"), ("first", "60.50")])
def test_an_item_added_later_is_pointed_out(officer, base, expected):
    contract = make_formula_contract(officer, terms={"base": base})
    rounds(officer, contract, DAYS[:1])
    add_item(
        contract=contract, name="B", amount=Decimal(50), starts_on=date(2022, 9, 1), by=officer
    )

    request = asked(officer, contract, DAYS[1])

    assert (new_rates(request), warned(request)) == (f"121.00 {expected}", ["added-later"])


@pytest.mark.parametrize(("keeps_peak", "expected"), [(True, "123.97"), (False, "127.12")])
def test_a_recovery_is_paid_for_only_without_keeps_peak(officer, keeps_peak, expected):
    """121 falls to 118, then rises to 123.97."""
    put(ALL, {"2023-12": "123.97"}, base=2021, published_on=date(2024, 1, 10))
    contract = make_formula_contract(
        officer, terms={"floor_percent": "0", "keeps_peak": keeps_peak}
    )

    assert rounds(officer, contract, (*DAYS[1:], "2024-01-15")) == ["121.00", "121.00", expected]


@pytest.mark.parametrize("terms", [{"margin_percent": "1"}, {"base": "first"}])
def test_one_figure_gives_one_recalculation(officer, terms):
    contract = make_formula_contract(officer, terms=terms)
    rounds(officer, contract, DAYS[:1])

    assert new_rates(asked(officer, contract, "2022-07-20")) == "figure-too-early"
    assert new_rates(asked(officer, contract, "2022-07-12")) == "too-early"


def test_lateness_leaves_each_rate_of_a_typed_amendment_as_it_is(officer, approver):
    terms = {"base": "first", "when_late": "no-rise"}
    rates = {"A": "100.00", "B": "100.00"}
    contract = make_formula_contract(officer, rates, terms, due_on="2022-12-31")
    amend(approver, contract, "2022-07-20", {"A": "102", "B": "108"}, settles_recalculation=True)

    assert new_rates(asked(officer, contract, DAYS[1])) == "102.00 108.00"


@pytest.mark.parametrize(
    ("terms", "effective_on"),
    [
        ({}, "2022-08-02"),
        ({"applies_to": "deliveries"}, "2022-08-01"),
        ({"in_force_from": "request"}, "2022-07-25"),
        ({"in_force_from": "review", "trigger": "schedule", "interval_months": 6}, "2022-07-20"),
        (
            {"in_force_from": "review", "trigger": "crossing", "threshold_percent": "9"},
            "2022-07-10",
        ),
    ],
)
def test_new_rates_count_from_the_day_that_the_clause_names(officer, terms, effective_on):
    contract = make_formula_contract(officer, terms=terms)
    request = services.send_request(
        request=make_formula_request(officer, contract, "2022-07-25"), by=officer
    )
    with pytest.raises(ValidationError, match="at the earliest"):
        sign(officer, request, "2022-08-01", effective_on="2022-07-09")

    rate = sign(officer, request, "2022-08-01").amendment.rates.get()

    assert (str(rate.starts_on), rate.amount) == (effective_on, 110)


def test_a_scheduled_review_takes_the_figures_of_its_own_day(officer):
    contract = make_formula_contract(officer, terms={"trigger": "schedule", "interval_months": 5})

    request = make_formula_request(officer, contract, "2022-07-25")

    assert (request.result.reviewed_on, new_rates(request)) == (date(2022, 6, 20), "108.00")


def test_whoever_sends_a_review_that_prepared_itself_cannot_approve_it(officer, approver):
    contract = make_formula_contract(officer)
    request = services.prepare_review(contract=contract, on=date(2022, 7, 15))
    with pytest.raises(ValidationError, match="must send it first"):
        services.approve_request(request=request, by=approver)

    request = services.send_request(request=request, by=approver)

    with pytest.raises(ValidationError, match="You prepared this request"):
        services.approve_request(request=request, by=approver)


def test_a_clause_on_payments_takes_no_request(officer, visitor):
    contract = make_formula_contract(officer, terms={"applies_to": "payments"})

    with pytest.raises(ValidationError, match="takes no request"):
        make_formula_request(officer, contract)
    assert "takes no request" in visitor.get("new_request", contract)


@pytest.mark.parametrize(
    ("terms", "group", "why"),
    [
        ({"starts_from": "tender"}, "", "tender-day-needed"),
        ({"groups": GROUPS}, "Steel", "no-such-group"),
    ],
)
def test_what_the_contract_lacks_is_named(officer, terms, group, why):
    contract = make_formula_contract(officer)
    contract.items.update(group=group)
    Clause.objects.update(own_terms=codec.dump(formula_terms(**terms)))

    (objection,) = make_formula_request(officer, contract).result.objections

    assert (objection.reason, objection.step.code) == ("fact-missing", f"indexation.formula.{why}")


@pytest.mark.parametrize("series", [MATERIALS, WAGES])
def test_a_revision_of_any_series_puts_a_request_out_of_date(officer, series):
    request = make_formula_request(
        officer, make_formula_contract(officer, terms={"components": BASKET})
    )
    assert out_of_date(request) is None

    put(series, {"2022-06": "112.0"}, base=2021, published_on=date(2022, 7, 14))

    assert out_of_date(request).code == "indexation.inputs-changed"
    with pytest.raises(ValidationError, match="Work it out again"):
        sign(officer, request)


def test_so_does_a_change_of_terms(officer):
    contract = make_formula_contract(officer)
    request = make_formula_request(officer, contract)

    edit(officer, contract, cap_percent="50")

    assert out_of_date(request).code == "indexation.clause-changed"


@pytest.mark.parametrize(("was", "now"), [("first", "previous"), ("previous", "first")])
def test_changing_the_base_after_signing_counts_no_month_twice(officer, was, now):
    contract = make_formula_contract(officer, terms={"base": was})
    rounds(officer, contract, DAYS[:1])

    edit(officer, contract, base=now)

    assert rounds(officer, contract, DAYS[1:]) == ["121.00", "118.00"]


def test_edits_that_would_count_a_month_twice_are_refused(officer):
    contract = make_formula_contract(officer)
    rounds(officer, contract, DAYS[:1])

    with pytest.raises(ValidationError, match="already counted"):
        edit(officer, contract, components=[{"series": ALL, "weight": "1", "earlier_months": 1}])
    with pytest.raises(ValidationError, match="the same change again"):
        edit(officer, contract, applies_to="payments")
    with pytest.raises(ValidationError, match="Reverse the amendment first"):
        services.set_clause(contract=contract, by=officer, preset="index-ratio")
    assert Clause.objects.get().terms == formula_terms()
