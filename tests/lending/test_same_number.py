"""Two people give the same number at the same moment, or give an id that is no number."""

from datetime import date
from decimal import Decimal
from functools import partial
from urllib.parse import quote

import pytest
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.urls import reverse

from contracts.services import create_party
from lending import services
from lending.models import Agreement, Facility
from lending.services.collateral import save_firm
from series.selectors import daily_values, find_series
from tests.support.collateral import insure, loss, pledge, policy_fields
from tests.support.forms import Tab, signed_in
from tests.support.lending import make_agreement, make_facility
from tests.support.racing import while_uncommitted


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
def test_the_second_of_two_at_once_is_told_that_the_number_is_taken(officer):
    one, other = make_facility(officer), make_facility(officer)

    def renumber(facility):
        values = {"number": "K-8", "signed_on": date(2024, 1, 2), "note": ""}
        services.change_agreement(agreement=facility.agreement, by=officer, **values)

    def refer(facility):
        values = {"purpose": "", "account": "", "payment_reference": "R-1"}
        services.change_details(facility=facility, by=officer, **values)

    def add_facility(facility):
        details = {"number": "K-7/9", "payment_reference": f"P-{facility.pk}"}
        make_facility(officer, agreement=facility.agreement, **details)

    races = {
        "agreement with this number": [lambda _: make_agreement(officer, number="K-7"), renumber],
        "facility has this number": [add_facility],
        "has this payment reference": [refer],
        "this company code|on the list already": [
            lambda _: create_party(by=officer, name="A customer", company_code="300000001"),
            lambda _: save_firm(firm=None, fields={"trade": "valuer", "name": "A"}, by=officer),
        ],
    }
    item, fields = pledge(officer, one.agreement), policy_fields(officer)
    races["policy is entered already"] = [lambda _: insure(officer, item, **fields)]
    for message, actions in races.items():
        for act in actions:
            with pytest.raises(ValidationError, match=message):
                while_uncommitted(partial(act, one), partial(act, other))
    assert (Agreement.objects.count(), Facility.objects.count()) == (3, 3)


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
def test_two_first_exchange_rates_at_once_are_both_kept(officer):
    def rate(day):
        rates = {date(2024, 1, day): Decimal("0.9")}
        return lambda: services.set_bank_rates(currency="USD", rates=rates, by=officer)

    while_uncommitted(rate(2), rate(3))
    assert len(daily_values(find_series("bank-usd", officer.organisation_id))) == 2


@pytest.mark.parametrize("bad", ["abc", "9" * 30, "1\x00", "²"])
def test_an_id_that_is_no_number_is_no_server_error(officer, bad):
    loan = make_facility(officer)
    item = pledge(officer, loan.agreement)
    storm = loss(officer, insure(officer, item), "2024-02-14", benefit="10")
    client = signed_in(officer)
    names = ("customer", "collateral", "facility", "agreement", "owner", "valuer", "insurer")
    for name, *ids in [
        ("agreement_add",),
        ("collateral_new", loan.agreement_id),
        ("valuation_new", item.pk),
        ("policy_new", item.pk),
        ("deadline_new", loan.agreement_id),
        ("insuredevent_benefit", storm.pk),
    ]:
        address = reverse(f"admin:lending_{name}", args=ids)
        assert client.get(address, dict.fromkeys(names, bad)).status_code in (200, 400)
        assert client.post(address, dict.fromkeys(names, bad)).status_code in (200, 400)
    for model in (one for one in admin.site._registry if one._meta.app_label == "lending"):
        address = reverse(f"admin:lending_{model._meta.model_name}_changelist")
        relations = [one.name for one in model._meta.fields if one.is_relation]
        for key in ("id__exact", *(f"{name}__id__exact" for name in relations[1:2])):
            for suffix in ("", "csv/"):
                assert client.get(address + suffix, {key: bad}).status_code < 500
        assert client.get(f"{address}{quote(bad)}/change/").status_code in (302, 400, 404)


def test_a_form_sent_twice_opens_one_facility(officer):
    address = reverse("admin:lending_agreement_facility", args=[make_agreement(officer).pk])
    typed = {"product": "credit-limit", "amount": "5000", "fixed_percent": "6"}
    typed |= {"in_force_on": "2098-01-15", "last_granting_on": "2099-01-15"}
    tab = Tab(signed_in(officer), address, having="amount")
    tab.show(tab.send(**typed, maturity_on="2099-01-15"))
    (confirm,) = tab.page.xpath("//button[@name='confirm']/@value")
    first, second = (tab.send(confirm=confirm) for _ in range(2))
    assert (first.url, second.url) == (Facility.objects.get().get_absolute_url(),) * 2
