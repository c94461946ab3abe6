import json
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import call_command
from django.utils import timezone

from contracts.services import change_contract, delete_contract
from core.alerts.models import Alert
from core.dates import Month
from core.errors import REFUSALS, message
from core.models.base import AppendOnlyError
from core.sentences import sentence
from indexation import services
from indexation.models import AdjustmentStatement, Certificate
from indexation.selectors.certificates import Standing, cautions
from indexation.services.adjustments import (
    issue_statement,
    record_earlier_adjustments,
    reverse_statement,
    settle_certificates,
)
from indexation.services.certificates import (
    change_certificate,
    enter_certificate,
    remove_certificate,
)
from tests.support.certificates import TERMS, bill, certify, enter, make_works
from tests.support.figures import load_real, put
from tests.support.formula import codes
from tests.support.formula_contracts import (
    ALL,
    GROUPS,
    MATERIALS,
    WAGES,
    formula_terms,
    make_formula_contract,
    put_on_the_tenth,
)
from tests.support.prices import call
from tests.support.shared import shared


def standing(contract):
    contract.refresh_from_db()
    return Standing(contract, timezone.localdate())


def totals(contract):
    return [str(one.total) for one in standing(contract).statements.order_by("pk")]


def refusal(service, *arguments, **named):
    with pytest.raises(REFUSALS) as caught:
        service(*arguments, **named)
    return message(caught.value)


def alerts():
    found = Alert.objects.filter(kind__startswith="indexation.certificate.", closed_at=None)
    return {one.kind.rpartition(".")[2]: one.amount for one in found}


def checked():
    call_command("run_checks", verbosity=0)
    return alerts()


def set_terms(by, contract, **terms):
    services.set_clause(contract=contract, terms=formula_terms(**TERMS | terms), by=by)


def payment_cases(name):
    cases = json.loads(shared(f"cases/{name}.json").read_text())
    return [one for one in cases if one["request"].get("terms", {}).get("applies_to") == "payments"]


def test_the_shared_cases_on_real_figures(officer):
    load_real("lt-cpi", "lt-hicp")
    cases = payment_cases("price-formula")
    assert cases
    for case in cases:
        given = case["request"]
        terms = given["terms"] | {"components": given["components"]}
        contract = make_formula_contract(
            officer, {}, terms, concluded_on=given["starts_on"], value=given["contract_value"]
        )
        for review, expected in zip(given["reviews"], case["expect"]["reviews"], strict=True):
            on = date.fromisoformat(review["on"])
            certificate = enter_certificate(
                contract=contract,
                number=review["on"],
                dated_on=on,
                period_ends_on=on,
                bills=[bill(review["amount"])],
                by=officer,
            )
            statement = issue_statement(certificate=certificate, by=officer)
            assert str(statement.total) == expected["adjustment"]
            assert statement.reckoning.factors == {"": Decimal(expected["factor"])}


def test_the_published_cases_with_their_figures_stored(officer):
    cases = payment_cases("price-formula-published")
    assert cases
    for case in cases:
        given, components = case["request"], []
        for code, one in zip((ALL, MATERIALS, WAGES), given["components"], strict=True):
            put_on_the_tenth(code, {"2022-01": one["start"], "2022-02": one["end"]})
            components.append({"series": code, "weight": one["weight"]})
        contract = make_formula_contract(officer, {}, given["terms"] | {"components": components})
        statement = certify(officer, contract, "2022-03", given["reviews"][0]["amount"], day=1)
        assert str(statement.total) == case["expect"]["reviews"][0]["adjustment"]


def test_certificates_take_the_cap_in_date_order_however_they_were_entered(officer, works):
    last = enter(officer, works, "2022-04")
    enter(officer, works, "2022-02", bill("100000", excluded="20000"))
    enter(officer, works, "2022-03")
    assert (totals(works), alerts()) == ([], {"ready": 10000})
    issue_statement(certificate=last, by=officer)
    # 2% of 80,000; 5% of 100,000; 10% of 100,000, cut to what is left.
    assert totals(works) == ["1600.00", "5000.00", "3400.00"]
    assert (standing(works).cap_left, alerts()) == (0, {"cap-reached": None})


def test_a_credit_gives_back_its_adjustment_and_frees_the_cap(officer, works):
    certify(officer, works, "2022-04")
    certify(officer, works, "2022-04", bill("-30000", excluded="-5000"), number="credit", day=20)
    assert totals(works) == ["10000.00", "-2500.00"]
    assert (standing(works).cap_left, alerts()) == (2500, {})


def test_a_credit_takes_back_only_what_the_cap_let_through(officer, works):
    certify(officer, works, "2022-03", "100000")
    certify(officer, works, "2022-04", "100000")
    # At 10%, 70,000 would still have filled the 5,000 that was left, and 20,000 gives 2,000.
    certify(officer, works, "2022-04", "-30000", number="credit", day=20)
    last = certify(officer, works, "2022-04", "-50000", number="more", day=21)
    assert totals(works) == ["5000.00", "5000.00", "0.00", "-3000.00"]
    assert standing(works).cap_left == 3000
    working = [sentence(step.code, step.values) for step in last.reckoning.steps]
    assert "At its 10%, the 20,000.00 that stands gives 2,000.00 in place of 7,000.00" in working[0]
    assert "would be 7,000.00. They are 10,000.00 so far" in working[1]


def test_a_credit_counts_the_adjustments_made_before_ratebook(officer, works):
    record_earlier_adjustments(
        contract=works, paid=Decimal(6000), until_on=date(2022, 3, 1), by=officer
    )
    certify(officer, works, "2022-04", "100000")
    certify(officer, works, "2022-04", "-70000", number="credit", day=20)
    assert totals(works) == ["6000.00", "4000.00", "-1000.00"]


def test_a_forgotten_certificate_keeps_its_own_month_and_takes_what_is_left(officer, works):
    certify(officer, works, "2022-04", "70000")
    late = enter(officer, works, "2022-03")
    assert codes(cautions(late)) == ["entered-late"]
    adjustment = issue_statement(certificate=late, by=officer).reckoning.adjustment
    assert (adjustment.uncapped, adjustment.own) == (5000, 3000)


def test_a_clause_with_an_interval_takes_certificates_only_in_order(officer):
    works = make_works(officer, interval_months=3)
    certify(officer, works, "2022-03", "10000")
    held = certify(officer, works, "2022-04", "10000")
    assert (held.total, held.reckoning.factors) == (500, {})
    assert "date order" in refusal(certify, officer, works, "2022-02")


@pytest.mark.parametrize(
    ("terms", "why"),
    [({"threshold_percent": "3"}, "change-not-exceeds"), ({"wait_months": 6}, "too-early")],
)
def test_a_certificate_that_does_not_qualify_gets_a_statement_that_says_why(officer, terms, why):
    statement = certify(officer, make_works(officer, **terms), "2022-02")
    assert (statement.total, codes(statement.reckoning.objections)) == (0, [why])


def test_one_that_is_too_early_does_not_wait_for_a_figure(officer):
    assert certify(officer, make_works(officer, wait_months=6), "2022-05").total == 0


def test_a_certificate_waits_and_then_takes_the_figure_as_first_published(officer, works):
    waiting = enter(officer, works, "2022-05", "10000", day=3)
    assert "May 2022" in refusal(issue_statement, certificate=waiting, by=officer)
    assert checked() == {}
    put_on_the_tenth(ALL, {"2022-05": "130.0"})
    put(ALL, {"2022-05": "140.0"}, base=2021, published_on=date(2022, 8, 1))
    assert checked() == {"ready": 1500}
    assert issue_statement(certificate=waiting, by=officer).total == 1500
    assert alerts() == {}


def test_a_later_certificate_does_not_pass_one_that_waits(officer, works):
    put_on_the_tenth(ALL, {"2022-06": "130.0"})
    enter(officer, works, "2022-05")
    assert "2022-05 comes before it" in refusal(certify, officer, works, "2022-06")


def test_the_latest_figure_is_waited_for_when_it_is_probably_out(officer, time_machine):
    works = make_works(officer, end={"latest": True})
    due_on = standing(works).book.sources[ALL].release(Month(2022, 5))[0]
    time_machine.move_to(due_on + timedelta(days=1))
    certificate = enter_certificate(
        contract=works,
        number="1",
        dated_on=due_on,
        period_ends_on=due_on,
        bills=[bill("1")],
        by=officer,
    )
    assert "is not stored" in refusal(issue_statement, certificate=certificate, by=officer)


def test_the_next_certificate_settles_a_provisional_one_and_the_last_is_settled_alone(officer):
    works = make_works(officer, provisional=True)
    first = certify(officer, works, "2022-03", "10000", day=5)
    second = certify(officer, works, "2022-04", "20000", day=5)
    # February stands in for March: 2%. Then March for April: 5%, with 3% more on the first.
    assert (first.total, first.reckoning.provisional, second.total) == (200, True, 1300)
    assert (standing(works).provisional_numbers, alerts()) == (["2022-04"], {"to-settle": 1000})
    assert settle_certificates(contract=works, by=officer).total == 1000
    assert (standing(works).past.paid, alerts()) == (2500, {})
    assert "No figure" in refusal(settle_certificates, contract=works, by=officer)


def test_a_revision_is_carried_once_and_an_older_certificate_does_not_undo_it(officer):
    works = make_works(officer, follows_revisions=True)
    certify(officer, works, "2022-03", "10000")
    assert checked() == {}
    put(ALL, {"2022-03": "108.0"}, base=2021, published_on=date(2022, 9, 1))
    assert checked() == {"to-settle": -100}
    settle_certificates(contract=works, by=officer)
    certify(officer, works, "2022-04", "10000")
    assert totals(works) == ["500.00", "-100.00", "1000.00"]


def test_a_provisional_certificate_is_settled_on_the_terms_that_it_was_issued_under(officer):
    works = make_works(officer, provisional=True)
    first = certify(officer, works, "2022-03", "10000", day=5)
    put_on_the_tenth(WAGES, {"2022-01": "100.0", "2022-04": "101.0"})
    set_terms(officer, works, components=[{"series": WAGES, "weight": "1"}])
    adjustment = certify(officer, works, "2022-04", "10000").reckoning.adjustment
    assert (adjustment.own, adjustment.corrections[0].difference) == (100, 300)
    assert AdjustmentStatement.objects.get(pk=first.pk).frozen == first.frozen


def test_a_raised_cap_serves_later_certificates(officer, works):
    certify(officer, works, "2022-04", "150000")
    set_terms(officer, works, total_cap_percent="1.5")
    assert alerts() == {}
    assert certify(officer, works, "2022-04", "20000", number="next").total == 2000


def test_several_bills_are_one_review_and_the_cap_cuts_their_sum(officer):
    put_on_the_tenth(MATERIALS, {"2022-01": "100.0", "2022-04": "130.0"})
    put_on_the_tenth(WAGES, {"2022-01": "100.0", "2022-04": "90.0"})
    works = make_works(officer, groups=GROUPS, most_reviews=1)
    bills = bill("20000", group="Wages"), bill("40000", group="Materials"), bill("10000")
    adjustment = certify(officer, works, "2022-04", *bills).reckoning.adjustment
    # 1,000 + 12,000 − 2,000 is 1,000 over the cap.
    assert [one.own for one in adjustment.shares] == [1000, 11000, -2000]
    assert (adjustment.uncapped, adjustment.total) == (11000, 10000)


def test_adjustments_made_before_count_towards_the_cap_and_only_once(officer, works):
    earlier = {"contract": works, "paid": Decimal(7000), "until_on": date(2022, 3, 15)}
    record_earlier_adjustments(**earlier, by=officer)
    assert "on record already" in refusal(record_earlier_adjustments, **earlier, by=officer)
    assert certify(officer, works, "2022-03").total == 3000
    assert "count twice" in refusal(certify, officer, works, "2022-02")


def test_an_earlier_review_gives_its_percentage_until_the_next(officer):
    works = make_works(officer, interval_months=6)
    earlier = {"paid": Decimal(100), "until_on": date(2022, 3, 15), "reviews": 1, "by": officer}
    assert "last percentage" in refusal(record_earlier_adjustments, contract=works, **earlier)
    record_earlier_adjustments(contract=works, applied={"": Decimal("2.5")}, **earlier)
    assert certify(officer, works, "2022-04").total == 2500


def test_a_mistake_is_reversed_with_what_rests_on_it_and_issued_again(officer, approver, works):
    wrong = certify(officer, works, "2022-03", "180000")
    later = certify(officer, works, "2022-04", "50000")
    certificate, mend = wrong.certificate, {"statement": wrong, "reason": "Cumulative"}
    assert "reverse that" in refusal(change_certificate, certificate=certificate, by=officer)
    with pytest.raises(AppendOnlyError):
        wrong.save()
    with pytest.raises(PermissionDenied):
        reverse_statement(**mend, by=officer)
    assert "reversed with it: 1" in refusal(reverse_statement, **mend, by=approver)
    assert "blank" in refusal(reverse_statement, statement=wrong, reason=" ", later=1, by=approver)
    reverse_statement(**mend, later=1, by=approver)
    assert "already" in refusal(reverse_statement, **mend, by=approver)
    change_certificate(certificate=certificate, bills=[bill("80000")], by=officer)
    assert issue_statement(certificate=later.certificate, by=officer).number == 4
    assert totals(works) == ["4000.00", "5000.00"]
    assert AdjustmentStatement.objects.get(pk=wrong.pk).particulars.bills[0].amount == 180000


def test_a_reversed_certificate_is_cancelled_and_its_number_is_free(officer, approver, works):
    statement = certify(officer, works, "2022-03")
    reverse_statement(statement=statement, reason="Another contract's", by=approver)
    remove_certificate(certificate=statement.certificate, by=officer)
    remove_certificate(certificate=enter(officer, works, "2022-03"), by=officer)
    assert [one.status for one in Certificate.objects.all()] == ["cancelled"]
    assert alerts() == {}


def test_the_same_certificate_is_not_entered_or_issued_twice(officer, works):
    first = enter(officer, works, "2022-03", number="PŚP 3")
    assert "already been entered" in refusal(enter, officer, works, "2022-04", number=" pśp3")
    assert codes(cautions(enter(officer, works, "2022-03", number="3"))) == ["looks-twice"]
    issue_statement(certificate=first, by=officer)
    assert "has been issued" in refusal(issue_statement, certificate=first, by=officer)


def test_nothing_is_issued_that_differs_from_what_was_shown(officer, works):
    certificate = enter(officer, works, "2022-03")
    change_certificate(certificate=certificate, bills=[bill("1100000")], by=officer)
    assert codes(cautions(Certificate.objects.get())) == ["over-value"]
    shown = {"certificate": certificate, "expected_total": Decimal(5000)}
    assert "now 10,000.00" in refusal(issue_statement, **shown, by=officer)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"number": " "}, "number"),
        ({"dated_on": date(2099, 1, 1)}, "dated_on"),
        ({"period_ends_on": date(2022, 5, 1)}, "period_ends_on"),
        ({"period_ends_on": date(2022, 1, 19)}, "period_ends_on"),
        ({"bills": []}, "amount"),
        ({"bills": [bill("1.005")]}, "amount"),
        ({"bills": [bill("10", "11")]}, "excluded"),
        ({"bills": [bill("-10", "1")]}, "excluded"),
        ({"bills": [bill("10"), bill("10")]}, "bills"),
        ({"bills": [bill("10", group="Roads")]}, "bills"),
    ],
)
def test_bad_input_is_refused_by_its_field(officer, works, change, field):
    with pytest.raises(ValidationError) as caught:
        change_certificate(certificate=enter(officer, works, "2022-03"), by=officer, **change)
    assert list(caught.value.message_dict) == [field]


def test_what_statements_rest_on_cannot_be_taken_away(officer, works):
    certify(officer, works, "2022-03")
    assert "Reverse their" in refusal(services.remove_clause, contract=works, by=officer)
    assert "Reverse their" in refusal(set_terms, officer, works, applies_to="orders")
    assert "payment certificates" in refusal(delete_contract, contract=works, by=officer)
    assert "issued in PLN" in refusal(change_contract, contract=works, currency="EUR", by=officer)


def test_a_currency_that_was_changed_under_statements_can_be_put_back(officer, works):
    certify(officer, works, "2022-03")
    type(works).objects.filter(pk=works.pk).update(currency="EUR")
    assert "so far are in PLN" in refusal(certify, officer, works, "2022-04")
    assert change_contract(contract=works, currency="PLN", by=officer).currency == "PLN"


@pytest.mark.parametrize(
    ("terms", "why"),
    [({"value": None}, "give that value"), ({"starts_from": "tender"}, "Enter that day")],
)
def test_what_the_contract_lacks_is_named(officer, terms, why):
    assert why in refusal(certify, officer, make_works(officer, **terms), "2022-03")


def test_a_clause_on_rates_takes_no_certificate(officer):
    assert "no price clause that" in refusal(
        enter, officer, make_formula_contract(officer), "2022-03"
    )


def test_the_apis_verdict_counts_the_statements_issued(officer, works, time_machine):
    time_machine.move_to("2022-05-20T12:00+03:00")
    set_terms(officer, works, end={"latest": True})
    path = f"indexation/clauses/{works.clause.pk}/verdict"
    assert call(officer, "get", path).json()["reasons"] == ["by-certificate"]
    certify(officer, works, "2022-04", "200000")  # at March's 5%, the whole cap
    assert "cap-used" in call(officer, "get", path).json()["reasons"]
