from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Q

from contracts import selectors, services
from contracts.models import Amendment, Order
from contracts.selectors.domains import DOMAINS, Domain
from core.models import AppendOnlyError
from tests.support.contracts import amend, make_contract, make_order


def amounts():
    return [order.amount for order in selectors.priced(Order.objects.order_by("pk"))]


def reverse(amendment, by, reason="Wrong month"):
    return services.reverse_amendment(amendment=amendment, reason=reason, by=by)


@pytest.fixture
def contract(officer):
    return make_contract(officer, value="10000", ends_on="2025-06-13")


def test_a_new_rate_applies_from_its_first_day_and_not_the_day_before(officer, contract):
    make_order(officer, contract, "2022-08-01", delivered_on="2022-09-01")
    make_order(officer, contract, "2022-08-02")
    amend(officer, contract, "2022-08-01", {"A": "120.54"}, effective_on="2022-08-02")
    assert amounts() == [Decimal("100.00"), Decimal("120.54")]


def test_a_domain_can_price_by_the_day_of_delivery(officer, contract, monkeypatch):
    ours = Q(pk=contract.pk)
    monkeypatch.setitem(DOMAINS._all(), "sample", Domain(ours, priced_on_delivery=ours))
    make_order(officer, contract, "2022-07-01", delivered_on="2022-07-31")
    make_order(officer, contract, "2022-07-01", delivered_on="2022-08-01")
    make_order(officer, contract, "2022-07-01")
    make_order(officer, make_contract(officer), "2022-07-01")
    amend(officer, contract, "2022-08-01", {"A": "111"})
    assert amounts() == [100, 111, None, 100]
    assert selectors.ordered_value(contract, date(2022, 7, 1)) == 311
    assert selectors.ordered_value(contract, date(2022, 6, 30)) == 0


def test_half_a_cent_rounds_up(officer):
    make_order(officer, make_contract(officer, {"A": "1.005"}), "2022-01-01")
    assert amounts() == [Decimal("1.01")]


def test_a_reversal_restores_the_rates_and_the_value(approver, contract):
    make_order(approver, contract, "2022-09-01")
    amendment = amend(approver, contract, "2022-08-01", {"A": "120"}, new_value="12000")
    assert (amounts(), selectors.current_value(contract)) == ([120], 12000)
    reverse(amendment, approver)
    assert (amounts(), selectors.current_value(contract)) == ([100], 10000)
    with pytest.raises(ValidationError, match="already been reversed"):
        reverse(amendment, approver)
    again = amend(approver, contract, "2022-08-01", {"A": "110"})
    assert (again.number, again.rates.get().old_amount, amounts()) == (2, 100, [110])


def test_only_an_approver_reverses_only_the_last_and_only_with_a_reason(
    officer, approver, outsider, contract
):
    first = amend(officer, contract, "2022-08-01", {"A": "120"})
    second = amend(officer, contract, "2023-08-01", {"A": "130"})
    with pytest.raises(ValidationError, match="later amendment"):
        reverse(first, approver)
    with pytest.raises(ValidationError, match="blank"):
        reverse(second, approver, " ")
    for stranger in (officer, outsider):
        with pytest.raises(PermissionDenied):
            reverse(second, stranger)
    assert [rate.amount for rate in selectors.latest_rates(contract)] == [130]
    assert [rate.amount for rate in selectors.first_rates(contract)] == [100]


def test_rates_worked_out_before_another_change_are_not_applied(officer, contract):
    version = contract.rates_version
    amend(officer, contract, "2022-08-01", {"A": "120"}, rates_version=version)
    with pytest.raises(ValidationError, match="have changed"):
        amend(officer, contract, "2022-08-01", {"A": "120"}, rates_version=version)
    assert Amendment.objects.count() == 1


@pytest.mark.parametrize(
    ("signed_on", "rates", "fields", "cause"),
    [
        ("2021-06-13", {"A": "1"}, {}, "concluded only"),
        ("2025-06-14", {"A": "1"}, {}, "ended"),
        ("2022-08-01", {"A": "1"}, {"effective_on": "2022-07-31"}, "before the signing"),
        ("2022-08-01", {"A": "-1"}, {}, "Item A"),
        ("2022-08-01", {"A": "1e20"}, {}, "Item A"),
        ("2022-08-01", {}, {}, "must change"),
    ],
)
def test_a_refused_amendment_leaves_nothing(officer, contract, signed_on, rates, fields, cause):
    with pytest.raises(ValidationError, match=cause):
        amend(officer, contract, signed_on, rates, **fields)
    assert not Amendment.objects.exists()


def test_what_an_amendment_rests_on_cannot_be_edited(officer, contract):
    amendment = amend(officer, contract, "2022-08-01", {"A": "120"})
    item = contract.items.get()
    with pytest.raises(AppendOnlyError):
        amendment.save()
    with pytest.raises(ValidationError, match="amendment"):
        services.set_rate(item=item, amount=Decimal(1), starts_on=date(2021, 6, 14), by=officer)
    with pytest.raises(ValidationError, match="amendment"):
        services.delete_rate(rate=amendment.rates.get(), by=officer)
    with pytest.raises(ValidationError, match="amendment"):
        services.delete_item(item=item, by=officer)
    with pytest.raises(ValidationError, match="amendment"):
        services.change_contract(contract=contract, currency="PLN", by=officer)
    with pytest.raises(ValidationError, match="amendments"):
        services.delete_contract(contract=contract, by=officer)


def test_typing_an_amendment_in_is_no_way_round_approval(officer, approver, contract):
    officer.organisation.requires_approval = True
    with pytest.raises(PermissionDenied):
        amend(officer, contract, "2022-08-01", {"A": "120"})
    assert amend(approver, contract, "2022-08-01", {"A": "120"}).number == 1
