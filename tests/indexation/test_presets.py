"""An organisation's own presets, and a price formula in the API and the admin."""

from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from indexation import services
from indexation.models import Clause, SavedPreset
from series.services import create_series
from tests.support.api import api_client
from tests.support.contracts import make_contract
from tests.support.formula_contracts import (
    BASKET,
    GROUPS,
    WAGES,
    formula_terms,
    make_formula_contract,
)
from tests.support.indexation import make_indexed_contract

pytestmark = pytest.mark.usefixtures("in_july_2022")

CLAUSES, PRESETS = "/api/v1/indexation/clauses/", "/api/v1/indexation/clause-presets/"


@pytest.fixture
def basket(officer):
    return make_formula_contract(officer, terms={"components": BASKET, "most_reviews": 2}).clause


@pytest.fixture
def saved(officer, basket):
    return services.save_preset(name="Roads <b>", clause=basket, by=officer)


def test_a_preset_is_saved_used_renamed_and_deleted(visitor, officer, basket):
    assert "20% is fixed" in visitor.submit("new_preset", basket, name="Roads")
    preset, other = SavedPreset.objects.get(), make_contract(officer)
    assert "Your organisation's presets Roads" in visitor.get("clause", other)

    visitor.submit("rename_preset", preset, name="Bridges")
    assert "Bridges" in visitor.get("calculator", query=f"?preset={preset.key}")
    visitor.submit("clause", other, f"?preset={preset.key}")
    assert "There are none yet" in visitor.post("delete_preset", preset)
    assert Clause.objects.get(contract=other).terms == basket.terms


def test_a_source_clause_is_a_preset_with_its_own_series_and_no_history(visitor, officer):
    own = create_series(by=officer, code="ours", name="Ours", kind="inflation")
    terms = {"preset": "inflation-excess", "series": own, "from_current_rates": True}
    terms |= {"threshold_percent": Decimal(4), "earlier_signed_on": "2022-01-05"}
    first = make_indexed_contract(officer, clause=terms).clause
    key = services.save_preset(name="Ours", clause=first, by=officer).key
    by_form, by_service = make_contract(officer), make_contract(officer)

    visitor.submit("clause", by_form, f"?preset={key}")
    services.set_clause(contract=by_service, preset=key, by=officer)
    for made in Clause.objects.filter(contract__in=[by_form, by_service]):
        assert (made.terms, made.series, made.from_current_rates) == (first.terms, own, True)
        assert made.earlier is None
    assert Clause.objects.count() == 3


@pytest.mark.parametrize("name", ["ROADS b", "FIDIC 13.8", "band", "brak", "?!", ""])
def test_a_name_that_a_register_could_mistake_is_refused(officer, basket, saved, name):
    with pytest.raises(ValidationError) as refusal:
        services.save_preset(name=name, clause=basket, by=officer)
    assert list(refusal.value.message_dict) == ["name"]


def test_a_preset_is_its_own_organisations_and_its_officers(visitor, outsider, viewer, saved):
    theirs = make_contract(outsider)
    assert "Roads" not in visitor.as_(outsider).get("clause", theirs, f"?preset={saved.key}")
    with pytest.raises(ValidationError, match="no such kind"):
        services.set_clause(contract=theirs, preset=saved.key, by=outsider)
    for by in (outsider, viewer):
        with pytest.raises(PermissionDenied):
            services.delete_preset(preset=saved, by=by)
    assert "Roads <b>" in visitor.as_(viewer).get("presets")


def test_the_api_keeps_presets_and_makes_a_clause_from_one(officer, basket):
    api, contract = api_client(officer), make_contract(officer)
    made = api.post(PRESETS, {"name": "Roads", "clause": basket.pk}, format="json").json()
    asked = {"contract": contract.pk, "preset": made["key"], "wait_months": 3}
    clause = api.post(CLAUSES, asked, format="json").json()

    assert clause["terms"] == made["terms"] | {"wait_months": 3}
    address = f"{PRESETS}{made['id']}/"
    assert api.patch(address, {"name": "Bridges"}, format="json").json()["name"] == "Bridges"
    assert api.delete(address).status_code == 204
    assert not SavedPreset.objects.exists()


def test_the_api_creates_reads_and_changes_a_formula(officer):
    api, contract = api_client(officer), make_contract(officer, {"A": "1"})
    terms = {"components": BASKET, "groups": GROUPS, "end": {"lag_days": 49, "average_months": 3}}
    asked = {"contract": contract.pk, "terms": terms}
    asked["item_groups"] = {contract.items.get().pk: "Wages"}
    made = api.post(CLAUSES, asked, format="json").json()
    address = f"{CLAUSES}{made['id']}/"

    assert (Clause.objects.get().terms, contract.items.get().group) == (
        formula_terms(**terms),
        "Wages",
    )
    assert api.patch(address, {"terms": made["terms"]}, format="json").json() == made
    change = {"terms": {"end": {"latest": True}, "applies_to": "deliveries"}, "cap_percent": "5"}
    assert api.patch(address, change, format="json").status_code == 200
    terms |= {"end": {"latest": True, "average_months": 3}}
    wanted = formula_terms(**terms, applies_to="deliveries", cap_percent="5")
    assert Clause.objects.get().terms == wanted


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"terms": {"components": [{"series": "none", "weight": "1"}]}}, "components[0].series"),
        ({"terms": {"components": [{"series": WAGES, "weight": "40"}]}}, "weight"),
        ({"terms": {"components": [{"weight": "1", "start": "1", "end": "2"}]}}, "components"),
        ({"terms": {"step": {"every_percent": "5"}}}, "gives_percent"),
        ({"terms": {"trigger": "schedule"}}, "interval_months"),
        ({"terms": {"cap_percent": "5"}, "cap_percent": "6"}, "cap_percent"),
        ({"terms": {"caps": 1}}, "caps"),
        ({"terms": {}, "preset": "index-ratio"}, "preset"),
        ({"series": WAGES}, "series"),
        ({"share_percent": "50"}, "share_percent"),
        ({"item_groups": {"x": "Wages"}}, "item_groups"),
        ({"item_groups": {"999999": ""}}, "item_groups"),
    ],
)
def test_the_api_names_what_is_wrong_with_a_formula(officer, basket, change, named):
    reply = api_client(officer).patch(f"{CLAUSES}{basket.pk}/", change, format="json")
    assert (reply.status_code, named in reply.text) == (400, True), reply.text
    assert Clause.objects.get().terms == basket.terms


def test_the_admin_says_a_formula_in_words_and_saves_it_unharmed(visitor, basket):
    address = reverse("admin:indexation_clause_change", args=[basket.pk])
    assert "20% is fixed" in visitor.open(address)
    assert visitor.client.post(address, {}).status_code == 302
    assert Clause.objects.get().terms == basket.terms
    assert "Price formula" in visitor.open(reverse("admin:indexation_clause_changelist"))
    assert "Price formula" not in visitor.open(reverse("admin:indexation_clause_add"))
