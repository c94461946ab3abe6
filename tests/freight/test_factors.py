from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from freight import services
from freight.models import Publication, Scheme
from freight.selectors.factors import working_of
from freight.services.refreshing import bring_up_to_date
from tests.support.figures import put
from tests.support.freight import (
    enter_factor,
    factor_of,
    first_of,
    make_scheme,
    put_tables,
    take_order,
)


def set_euro(by, scheme, month, **fields):
    terms = {"base_rate": Decimal("3.82")} | fields
    services.set_terms(scheme=scheme, currency="EUR", from_month=first_of(month), by=by, **terms)


def test_a_new_scheme_has_the_procedures_terms(march, officer):
    scheme = make_scheme(officer, currencies=("EUR", "GBP"))
    assert list(scheme.terms.values_list("currency", "base_rate", "cost_share_percent")) == [
        ("EUR", Decimal("3.82"), 67),
        ("GBP", Decimal("5.59"), 67),
    ]


def test_publishing_copies_the_figures_and_every_day(carrier, approver):
    published = services.publish_factor(factor=factor_of(carrier), by=approver).publication
    assert (published.base_rate, published.monthly_rate, published.cost_share_percent) == (
        Decimal("3.82"),
        Decimal("4.5416"),
        67,
    )
    assert (published.caf_percent, published.by) == (Decimal("-12.66"), approver)
    assert len(published.days) == 28
    assert (published.days[6]["on"], published.days[6]["table_on"]) == ("2021-02-07", "2021-02-05")


def test_only_our_own_approver_publishes(carrier, officer, outsider):
    for user in (officer, outsider):
        with pytest.raises(PermissionDenied):
            services.publish_factor(factor=factor_of(carrier), by=user)
        with pytest.raises(PermissionDenied):
            services.publish_ready(scheme=carrier, by=user)
        with pytest.raises(PermissionDenied):
            enter_factor(user, carrier, "2021-02", "1")
    assert not Publication.objects.exists()


def test_publishing_twice_changes_nothing(carrier, approver):
    factor = factor_of(carrier)
    for _ in range(2):
        services.publish_factor(factor=factor, by=approver)
    assert Publication.objects.count() == 1


def test_a_factor_that_changed_since_the_approver_saw_it_is_not_published(carrier, approver):
    seen = factor_of(carrier)
    put("nbp-ask-eur", {"2021-02-10": "4.7"})
    with pytest.raises(ValidationError, match="has changed since you saw it"):
        services.publish_factor(factor=seen, caf_percent=seen.caf_percent, by=approver)
    assert not Publication.objects.exists()


def test_a_published_factor_outlasts_a_revised_table_and_new_terms(carrier, approver):
    services.publish_ready(scheme=carrier, by=approver)
    put("nbp-ask-eur", {"2021-02-10": "4.7"})
    set_euro(approver, carrier, "2021-01", cost_share_percent=Decimal(50))
    factor = factor_of(carrier)
    assert (factor.caf_percent, factor.cost_share_percent) == (Decimal("-12.66"), 67)
    assert {Decimal(day["rate"]) for day in working_of(factor).days} == {Decimal("4.5416")}
    assert factor.differs


def test_new_terms_leave_earlier_months_theirs(carrier, officer, march):
    march.move_to("2021-04-02 09:00Z")
    put_tables("2021-03", "4.5840")  # 20% above the base rate
    set_euro(officer, carrier, "2021-03", cost_share_percent=Decimal(50))
    assert factor_of(carrier).caf_percent == Decimal("-12.66")
    assert factor_of(carrier, "2021-03").caf_percent == Decimal("-10.00")


def test_the_running_month_is_a_forecast_that_prices_nothing(sale, carrier, officer, approver):
    put("nbp-ask-eur", {"2021-03-01": "4.5840", "2021-03-02": "4.5840"})
    order = take_order(officer, sale, "2021-04-01")
    forecast = factor_of(carrier, "2021-03")
    assert forecast.caf_percent == Decimal("-13.40")
    assert order.real_price is None
    with pytest.raises(ValidationError, match="Only a whole month"):
        services.publish_factor(factor=forecast, by=approver)


def test_a_month_with_a_gap_shows_no_figure_and_cannot_be_published(march, approver):
    put_tables("2021-02", "4.5416", without=["2021-02-17"])
    factor = factor_of(make_scheme(approver))
    assert (factor.state, factor.caf_percent) == ("incomplete", None)
    with pytest.raises(ValidationError, match="Only a whole month"):
        services.publish_factor(factor=factor, by=approver)


def test_a_base_rate_in_the_wrong_unit_is_never_published(carrier, approver):
    set_euro(approver, carrier, "2021-02", base_rate=Decimal("0.0382"))
    services.change_scheme(scheme=carrier, publishes_automatically=True, by=approver)
    assert factor_of(carrier).state == "absurd"
    assert not Publication.objects.exists()


def test_a_scheme_may_follow_mid_rates_and_stay_above_zero(carrier, officer):
    put_tables("2021-02", "3.4380", code="nbp-mid-eur")  # 10% below the base rate
    services.change_scheme(scheme=carrier, never_negative=True, by=officer)
    assert factor_of(carrier).caf_percent == 0
    services.change_scheme(scheme=carrier, rate="mid", by=officer)
    assert factor_of(carrier).caf_percent == Decimal("6.70")


@pytest.mark.parametrize("switch", ["publishes_automatically", "is_public"])
def test_publishing_switches_are_the_carriers_approvers(switch, carrier, officer, approver):
    with pytest.raises(PermissionDenied):
        services.change_scheme(scheme=carrier, by=officer, **{switch: True})
    with pytest.raises(PermissionDenied):
        make_scheme(officer, **{switch: True})
    with pytest.raises(ValidationError, match="Only the carrier"):
        make_scheme(approver, side="shipper", **{switch: True})


def test_an_officer_cannot_change_terms_that_publish_themselves(carrier, officer, approver):
    services.change_scheme(scheme=carrier, publishes_automatically=True, by=approver)
    with pytest.raises(PermissionDenied):
        set_euro(officer, carrier, "2021-03", cost_share_percent=Decimal(90))


def test_a_shipper_is_shown_our_calculation_beside_the_carriers(shipper, approver):
    put_tables("2021-02", "4.5840")
    bring_up_to_date(scheme_id=shipper.pk)
    factor = factor_of(shipper)
    assert (factor.caf_percent, factor.own_percent) == (Decimal("-12.66"), Decimal("-13.40"))
    with pytest.raises(ValidationError, match="Only the carrier"):
        services.publish_ready(scheme=shipper, by=approver)


def test_a_correction_takes_a_reason_and_an_approver_and_prices_again(
    purchase, shipper, officer, approver
):
    order, first = take_order(officer, purchase), factor_of(shipper).publication
    with pytest.raises(ValidationError, match="takes a reason"):
        enter_factor(approver, shipper, "2021-02", "-10")
    with pytest.raises(PermissionDenied):
        enter_factor(officer, shipper, "2021-02", "-10", reason="Mistyped")
    corrected = enter_factor(approver, shipper, "2021-02", "-10", reason="Mistyped").publication
    first.refresh_from_db()
    order.refresh_from_db()
    assert (corrected.replaces, first.caf_percent) == (first, Decimal("-12.66"))
    assert order.real_price == Decimal("1296.25")  # 1250 − 125 + 171.25


def test_only_an_unused_scheme_can_be_deleted(carrier, shipper, officer):
    with pytest.raises(ValidationError):
        services.delete_scheme(scheme=shipper, by=officer)
    services.delete_scheme(scheme=carrier, by=officer)
    assert list(Scheme.objects.all()) == [shipper]


def test_a_currency_that_a_contract_uses_keeps_its_terms(sale, carrier, officer):
    with pytest.raises(ValidationError, match="A contract in this currency"):
        services.delete_terms(terms=carrier.terms.get(), by=officer)
