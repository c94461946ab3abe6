"""Old and new values, however a row is written."""

import json
from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest
from allauth.mfa.models import Authenticator
from django.apps import apps
from django.db import connection, transaction
from django.db.models import F
from django.test.utils import CaptureQueriesContext
from django.utils import translation

from contracts import services
from contracts.models import Party, Rate, RateItem
from core import events, people
from core.accounts.tokens import revoke_token
from core.alerts.selectors import subscription_of
from core.api.models import Token
from core.changes.tracking import tracked
from core.imports.running import run_import
from core.models import AppendOnly, Event, Owned, Role
from lending import services as lending
from tests.support import collateral, freight
from tests.support import lending as loans
from tests.support.api import api_client, token_for
from tests.support.contracts import make_contract, make_party
from tests.support.forms import Tab, signed_in, text_of

# Worked out by the program from other rows, or plumbing, or logged step by step in words.
UNTRACKED = {
    *("core.counter", "core.loghead", "api.idempotentcall", "approvals.proposal"),
    *("indexation.recalculatedrate", "indexation.verdict", "freight.factor"),
    *("lending.forecast", "lending.linelink"),
}


def shown(entry):
    return [
        (row.action, row.name, {one.label: (one.old_text, one.new_text) for one in row.fields})
        for row in entry.rows
    ]


def pairs(entry):
    return [change["fields"] for change in entry.changes]


@pytest.fixture
def contract(officer):
    return make_contract(officer, number="PS-1", title="Paper", value="1480")


def test_every_business_row_that_can_change_is_tracked():
    changing = [
        m for m in apps.get_models() if issubclass(m, Owned) and not issubclass(m, AppendOnly)
    ]
    labels = {model._meta.label_lower for model in changing if not tracked(model)}
    plumbing = ("accounts.", "submissions.")
    assert {label for label in labels if not label.startswith(plumbing)} - UNTRACKED == set()


def test_a_service_outside_a_request_makes_one_entry_with_both_values(contract, approver):
    seller, before = make_party(approver, "New seller"), Event.objects.count()
    old_seller = contract.seller
    services.change_contract(contract=contract, by=approver, value=Decimal(2000), seller=seller)
    entry = events.timeline(contract)[0]
    assert (Event.objects.count() - before, entry.by) == (1, approver)
    assert pairs(entry) == [
        {
            "value": ["1480.00", "2000.00"],
            "seller": [
                {"id": old_seller.pk, "name": old_seller.name},
                {"id": seller.pk, "name": "New seller"},
            ],
        }
    ]


@pytest.mark.parametrize(
    ("language", "old", "new"),
    [("en", "100.00", "1,234.50"), ("lt", "100,00", "1\u00a0234,50")],
)
def test_a_corrected_rate_keeps_its_old_amount_in_the_readers_format(
    contract, officer, language, old, new
):
    with translation.override("pl"):
        services.set_rate(
            item=contract.items.get(),
            amount=Decimal("1234.5"),
            starts_on=contract.concluded_on,
            by=officer,
        )
    with translation.override(language):
        entry = events.timeline(contract)[0]
        [(_action, name, fields)] = shown(entry)
    assert (entry.code, list(fields.values())) == ("contracts.rate-set", [(old, new)])
    assert ("2021-06-14" in name) == (language == "lt")


def test_a_deletion_keeps_the_row_and_all_that_went_with_it(contract, approver):
    timeline = events.timeline(contract)
    before = timeline.count()
    services.delete_contract(contract=contract, by=approver)
    entry = timeline[0]
    gone = {change["model"]: change["fields"] for change in entry.changes}
    assert (timeline.count() - before, entry.by, str(entry)) == (1, approver, "Deleted PS-1.")
    assert gone["contracts.contract"]["title"] == ["Paper", None]
    assert gone["contracts.rateitem"]["code"] == ["A", None]
    assert Decimal(gone["contracts.rate"]["amount"][0]) == 100


def test_a_deletion_keeps_what_was_stored_rather_than_a_stale_copy(officer):
    party = make_party(officer, "Old name")
    services.change_party(party=party, name="New name", by=officer)
    party.delete()
    assert pairs(Event.objects.first()) == [{"name": ["New name", None]}]


def test_a_large_deletion_is_logged_whole_in_a_few_queries(officer, approver):
    contract = make_contract(officer)
    same = {"organisation": officer.organisation, "contract": contract}
    table = contract.tables.get()
    RateItem.objects.bulk_create(
        RateItem(**same, table=table, code=n, name="I") for n in range(250)
    )
    timeline = events.timeline(contract)
    with CaptureQueriesContext(connection) as queries:
        services.delete_contract(contract=contract, by=approver)
    entries = timeline.filter(code="core.deleted")
    models = [change["model"] for entry in entries for change in entry.changes]
    assert (models.count("contracts.rateitem"), {one.by for one in entries}) == (251, {approver})
    assert len(queries) < 100


def test_rows_that_a_service_updates_in_bulk_are_put_down_to_its_user(contract, approver):
    services.change_contract(contract=contract, by=approver, concluded_on=date(2021, 6, 1))
    entry = events.timeline(contract).get(marks__contains="[contracts.rate:")
    assert (entry.by, pairs(entry)) == (approver, [{"starts_on": ["2021-06-14", "2021-06-01"]}])


def _by_update(rates):
    Rate.objects.filter(pk__in=[rate.pk for rate in rates]).update(amount=F("amount") + 1)


def _by_bulk_update(rates):
    Rate.objects.bulk_update(rates, ["amount"])


def _by_upsert(rates):
    Rate.objects.bulk_create(
        rates, update_conflicts=True, unique_fields=["id"], update_fields=["amount"]
    )


@pytest.mark.parametrize("write", [_by_update, _by_bulk_update, _by_upsert])
def test_bulk_writes_are_logged_in_a_flat_number_of_queries(officer, write):
    counts = []
    for size in (2, 12):
        contract = make_contract(officer, dict.fromkeys(map(str, range(size)), "5"))
        rates = list(Rate.objects.filter(item__contract=contract))
        for rate in rates:
            rate.amount = Decimal(6)
        with events.acting(officer), CaptureQueriesContext(connection) as queries:
            write(rates)
        entries = events.timeline(contract).filter(code="core.changed", by=officer)
        assert [[*shown(entry)[0][2].values()] for entry in entries] == [[("5.00", "6.00")]] * size
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_an_import_that_rewrites_a_card_keeps_the_old_rate(officer, approver):
    contract = freight.make_freight_contract(officer, freight.make_scheme(officer))
    card = freight.CARD.replace("70.00", "75.00")
    run_import("freight-card", card.encode(), by=approver, target=contract)
    entry = events.timeline(contract).get(marks__contains="[contracts.rate.amount]")
    assert (entry.by, [*shown(entry)[0][2].values()]) == (approver, [("70.00", "75.00")])


def test_an_import_that_rewrites_an_order_keeps_the_old_price(officer, approver):
    freight.make_freight_contract(officer, freight.make_scheme(officer), card=None)
    for price in (1000, 1250):
        run_import(
            "freight-orders", f"Order,Date,Price\nT-1,2021-03-15,{price}".encode(), by=approver
        )
    entry = Event.objects.get(subject_type="freight.transportorder")
    assert (entry.by, pairs(entry)[0]["agreed_price"]) == (approver, ["1000.00", "1250.00"])


def test_corrected_terms_show_each_term_that_differs(officer):
    facility = loans.make_facility(officer)
    terms = loans.terms(amount="13000", interest={"fixed_percent": "6.5"}, method="annuity")
    lending.correct_terms(facility=facility, terms=terms, by=officer)
    [(_action, _name, fields)] = shown(
        events.timeline(facility).get(code="lending.terms_corrected")
    )
    assert fields["Amount"] == ("12,000", "13,000")
    assert fields["Rate, % a year"] == ("6", "6.5")
    assert fields.keys() == {"Amount", "Rate, % a year", "Repayment method"}


def test_links_between_rows_are_logged_from_either_side(officer):
    facility = loans.make_facility(officer)
    payout = loans.record(facility, "drawdown", "2024-01-15", "12000")
    item = collateral.pledge(officer, facility.agreement)
    loss = collateral.loss(officer, collateral.insure(officer, item), "2024-03-01")
    loss.uses.add(payout)
    loss.uses.clear()
    linked = [{"id": payout.pk, "name": str(payout)}]
    assert [pairs(entry) for entry in events.timeline(item)[:2]] == [
        [{"uses": [linked, []]}],
        [{"uses": [[], linked]}],
    ]


def test_roles_and_settings_keep_their_old_values(administrator, officer):
    officer.role = Role.APPROVER
    people.save_colleague(user=officer, changed=["role"], by=administrator)
    organisation = administrator.organisation
    organisation.requires_approval = True
    people.save_organisation(
        organisation=organisation, changed=["requires_approval"], by=administrator
    )
    setting, role = events.timeline(organisation).filter(code="core.changed")[:2]
    assert (role.by, shown(role)[0][2]) == (administrator, {"Role": ("Officer", "Approver")})
    assert (setting.by, [*shown(setting)[0][2].values()]) == (administrator, [("No", "Yes")])


def test_no_secret_is_kept(officer):
    secrets = [officer.password, token_for(officer), subscription_of(officer).calendar_key]
    token = Token.objects.get()
    revoke_token(token=token, by=officer)
    officer.set_password("another long password")
    officer.save()
    Authenticator.objects.create(user=officer, type="totp", data={"secret": "JBSWY3DP"}).delete()
    secrets += [officer.password, token.digest, "JBSWY3DP", subscription_of(officer).calendar_key]
    log = json.dumps(list(Event.objects.values()), default=str).casefold()
    assert [secret for secret in secrets if str(secret).casefold() in log] == []
    assert pairs(Event.objects.get(marks__contains="[core.user.password]")) == [{"password": None}]
    assert Event.objects.filter(marks__contains="[mfa.authenticator:").count() == 2


def test_a_change_that_no_service_logs_is_put_down_to_the_requests_user(officer):
    signed_in(officer).post("/language/", {"language": "lt"})
    entry = Event.objects.get(marks__contains="[core.user.language]", code="core.changed")
    assert (entry.by, pairs(entry)) == (officer, [{"language": ["", "lt"]}])
    wishes = {"digest": subscription_of(officer).digest, "only_mine": True}
    api_client(officer).put("/api/v1/subscription/", wishes, format="json")
    assert Event.objects.get(marks__contains="[alerts.subscription.only_mine]").by == officer
    Party.objects.filter(pk=make_party(officer).pk).update(name="By a script")
    assert Event.objects.first().by is None


def test_the_admin_and_the_api_log_values_and_the_timelines_show_them(contract, officer):
    client, party = signed_in(officer), contract.seller
    Tab(client, f"/admin/contracts/party/{party.pk}/change/", having="name").send(name="<b>B</b>")
    assert f"Name: {party.name} → <b>B</b>" in text_of(client.get(party.get_absolute_url()))
    api = api_client(officer)
    api.patch(f"/api/v1/contracts/{contract.pk}/", {"title": "Ink"}, format="json")
    newest = api.get(f"/api/v1/contracts/{contract.pk}/timeline/").json()["results"][0]
    [field] = newest["changes"][0]["values"]
    assert (newest["by"], field["name"], field["old"], field["new"]) == (
        *(officer.pk, "title", "Paper", "Ink"),
    )


def test_values_that_were_rolled_back_do_not_join_a_later_entry(contract, officer):
    with transaction.atomic():
        with suppress(ZeroDivisionError), transaction.atomic():
            contract.title = "Never saved"
            contract.save()
            raise ZeroDivisionError
        events.record(contract, "contracts.rates-imported", by=officer)
    entry = events.timeline(contract)[0]
    assert (entry.code, entry.changes) == ("contracts.rates-imported", [])


def test_a_service_does_not_take_over_a_change_made_before_it(contract, officer):
    contract.title = "By a script"
    contract.save()
    services.add_item(contract=contract, name="Ink", amount=Decimal(1), by=officer)
    added, changed = events.timeline(contract)[:2]
    assert (added.changes, changed.by) == ([], None)


def test_an_entry_without_values_is_worded_as_before(contract):
    values = {"name": "PS-1", "model_code": "contracts.contract", "field_code": ["title", "gone"]}
    entry = events.entry(contract, "core.changed", by=None, **values)
    assert (str(entry), entry.rows) == ("Changed PS-1: subject, gone.", [])
