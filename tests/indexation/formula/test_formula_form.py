"""The clause form and the calculator under a price formula, on 25 July 2022.

From January to June 2022 the made-up costs rose 10% overall, 20% for materials and 5% for wages.
"""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from core import events
from core.approvals.models import Proposal
from core.approvals.services import approve
from indexation import services
from indexation.models import Clause
from indexation.rules.formula.terms import Reference, Tier
from indexation.selectors.presets import PRESETS
from tests.support.contracts import make_contract
from tests.support.forms import Tab, signed_in, text_of
from tests.support.formula_contracts import (
    ALL,
    BASKET,
    GROUPS,
    MATERIALS,
    WAGES,
    cost_figures,
    formula_terms,
    make_formula_contract,
    put_on_the_tenth,
)

pytestmark = pytest.mark.usefixtures("in_july_2022")

FORMULAS = [key for key, one in PRESETS.items() if one.terms.kind == "price-formula"]


class Page(Tab):
    def __init__(self, user, contract=None, preset=""):
        name, args = ("clause", [contract.pk]) if contract else ("calculator", [])
        address = reverse(f"indexation:{name}", args=args) + (preset and f"?preset={preset}")
        super().__init__(signed_in(user), address, having="components-0-weight")
        self.having = "base"

    def show(self, response):
        self.text, self.context = text_of(response), response.context
        self.errors = {name: " ".join(one) for name, one in response.context["form"].errors.items()}
        super().show(response)
        empty = self.page.xpath("//form[@id='terms']//input[not(@value)][@type!='checkbox']/@name")
        self.values |= {name: [""] for name in empty}

    def type(self, typed=(), **more):
        """True once it is saved."""
        response = self.send(**dict(typed), **more)
        if response.status_code != 302:
            self.show(response)
        return response.status_code == 302

    def is_folded(self, name):
        return bool(self.page.xpath(f"//details[not(@open)]//*[@name='{name}']"))


def rows(*pairs, under="components"):
    return {
        f"{under}-{number}-{name}": value
        for number, pair in enumerate(pairs)
        for name, value in zip(("series", "weight"), pair, strict=True)
    }


@pytest.fixture
def bare(officer):
    cost_figures()
    return make_contract(officer, {"A": "100.00", "B": "50.00"}, concluded_on="2022-01-20")


def test_the_presets_stand_by_country_and_say_what_they_rest_on(visitor, bare):
    text = visitor.get("clause", bare)
    places = [text.index(one) for one in ("Lithuanian contracts", "Polish contracts", "FIDIC 13.8")]
    assert places == sorted(places)
    assert "Lithuanian contracts Lithuanian standard services contract" in text
    assert text.count("Rests on the clause's official text.") == 2
    assert text.count("Rests on a description") == 6


@pytest.mark.parametrize("key", FORMULAS)
def test_each_preset_is_saved_as_it_is_and_then_opens_unchanged(officer, bare, key):
    page, wanted = Page(officer, bare, key), PRESETS[key].terms
    lacking = {
        name: ALL for name, sent in page.values.items() if name.endswith("-series") and sent == [""]
    }
    weight = {} if wanted.components else {"components-0-weight": "70%"}

    assert page.type(lacking | weight, tender_on="2022-01-03", value="1000"), page.errors
    stored = Clause.objects.values().get()
    saved = vars_of(Clause.objects.get().terms)
    assert saved | {"components": None} == vars_of(wanted) | {"components": None}
    assert Page(officer, bare).type()
    assert Clause.objects.values().get() == stored


def vars_of(terms):
    return {name: getattr(terms, name) for name in terms.__slots__}


def test_works_by_cost_group_ask_for_the_tender_day_and_put_items_in_groups(officer, bare):
    page = Page(officer, bare, "lt-works")
    first, second = (f"item-{item.pk}" for item in bare.items.all())
    typed = {first: "groups-2", second: "none", "groups-2-name": "Labour", "wait_months": "0"}

    assert not any(map(page.is_folded, ("tender_on", "due_on", "threshold_percent")))
    assert page.is_folded("margin_percent")
    assert not page.type(typed)
    assert list(page.errors) == ["tender_on"]
    assert page.type(tender_on="2022-01-03", due_on="2023-12-31")
    bare.refresh_from_db()
    assert (bare.tender_on, bare.due_on) == (date(2022, 1, 3), date(2023, 12, 31))
    assert [(one.group, one.is_indexed) for one in bare.items.all()] == [
        ("Labour", True),
        ("", False),
    ]
    assert "tender_on" not in Page(officer, bare).values


def test_items_follow_their_group_when_it_is_renamed_or_another_goes(officer):
    contract = make_formula_contract(officer, {"A": "1"}, {"groups": GROUPS}, {"A": "Wages"})
    page = Page(officer, contract)
    page.type(remove="groups-0")

    assert page.type({"groups-1-name": "Labour"})
    assert [group.name for group in Clause.objects.get().terms.groups] == ["Labour"]
    assert contract.items.get().group == "Labour"


def test_a_basket_is_built_row_by_row_and_tried_on_the_figures(officer, bare):
    page = Page(officer, bare, "price-formula")
    page.type(rows((MATERIALS, "50")), add="components")
    assert (page.errors, page.values["components-1-weight"]) == ({}, [""])
    page.type(rows((MATERIALS, "50"), (WAGES, "30 %")), preview="", threshold_percent="10")

    assert "Fixed share: 20%" in page.text
    assert "20% is fixed" in page.text
    assert "10 Jul 2022 11.50% 111.50" in page.text  # 0.2 + 0.5 × 1.2 + 0.3 × 1.05
    assert not Clause.objects.exists()
    assert page.type()
    assert Clause.objects.get().terms.components == formula_terms(components=BASKET).components


def test_each_group_is_tried_in_a_column_of_its_own(officer, bare):
    page = Page(officer, bare, "lt-works")
    page.type({"groups-1-components-0-series": ALL}, preview="", tender_on="2022-01-03")

    assert "No change so far" in page.text  # no figure has come out since the wait ended
    page.type(preview="", wait_months="5")
    assert "Other prices Materials Machinery Wages" in page.text
    assert "10 Jul 2022 110.00 120.00 110.00 105.00" in page.text


def test_a_new_contract_is_tried_as_if_it_were_two_years_old(officer, time_machine):
    cost_figures()
    time_machine.move_to("2024-01-25T09:00Z")
    page = Page(officer, make_contract(officer, concluded_on="2024-01-20"), "band")
    page.type(rows((ALL, "100")), preview="")

    assert "as if it had been concluded on 20 Jan 2022" in page.text
    assert "10 Jun 2022 8.00% 108.00" in page.text


def test_certificates_are_tried_with_the_polish_cautions(officer, bare):
    page = Page(officer, bare, "pl-439-index")
    assert "The day of the tender is not given" in page.text
    typed = rows((ALL, "50%")) | {"start": "month", "start-month": "2022-01"}
    page.type(typed, preview="", floor_percent="0", tender_on="2021-06-01", value="9000")

    assert page.text.count("requires decreases too.") == 1
    assert "concluded over 180 days after the tender" in page.text
    assert "20 Jul 2022 5.00% 50.00" in page.text


@pytest.mark.parametrize(
    ("typed", "field", "said"),
    [
        (rows((ALL, "0.4")), "components-0-weight", "Write 40% or 0.4%"),
        (rows((ALL, "1")), "components-0-weight", "Write 100% or 1%"),
        (rows((ALL, "140")), "components-0-weight", "between 0 and 100"),
        (rows((ALL, "half")), "components-0-weight", "such as 40%"),
        (rows((ALL, "40.00001")), "components-0-weight", "too many decimals"),
        (rows((ALL, "")), "components-0-weight", "required"),
        (rows(("", "")), "components", "at least one index"),
        (rows(("", ""), ("", "40")), "components-1-series", "Choose the series"),
        (rows(("lt-cpi-annual", "40")), "components-0-series", "valid choice"),
        (rows((ALL, "60"), (WAGES, "41")), "components", "more than the whole price"),
        (rows(*[(ALL, "2")] * 21), "components", "at most 20"),
        ({"components-0-start": "100"}, "components-0-start", "another base"),
        ({"end": "lag_days"}, "end-lag_days", "required"),
        ({"step-every_percent": "5"}, "step-gives_percent", "required"),
        ({"tiers-0-from_percent": "3"}, "tiers-0-share_percent", "required"),
        (rows((ALL, "50"), under="groups-0-components"), "groups-0-name", "required"),
        ({"threshold_points": "3"}, "threshold_points", "not both"),
        ({"earlier_signed_on": "2022-06-01"}, "earlier_index_month", "month"),
        ({"due_on": "2020-01-01"}, "due_on", "before the contract"),
    ],
)
def test_a_fault_stands_in_view_beside_its_field(officer, bare, typed, field, said):
    page = Page(officer, bare, "lt-services")

    assert not page.type(typed)
    assert list(page.errors) == [field]
    assert said in page.errors[field]
    assert page.errors[field].replace("\xa0", " ") in page.text
    assert not page.is_folded(field)
    assert all(
        page.values[name] == [one] for name, one in list(typed.items())[:20] if name != field
    )
    assert not Clause.objects.exists()


def test_only_the_chosen_way_of_naming_a_month_is_read(officer, bare):
    typed = {"end": "lag_months", "end-lag_months": "0", "end-lag_days": "x", "start": "latest"}
    tier = {"tiers-3-from_percent": "3", "tiers-3-share_percent": "50"}

    assert Page(officer, bare, "lt-services").type(typed | tier)
    terms = Clause.objects.get().terms
    assert (terms.start, terms.end) == (Reference(latest=True), Reference(lag_months=0))
    assert terms.tiers == (Tier(from_percent=Decimal(3), share_percent=Decimal(50)),)
    assert not Page(officer, bare).is_folded("tiers-0-from_percent")


def test_a_row_that_somebody_added_meanwhile_is_not_lost_unseen(officer):
    contract = make_formula_contract(officer, terms={"components": BASKET[:1]})
    page = Page(officer, contract)
    services.set_clause(contract=contract, by=officer, terms=formula_terms(components=BASKET))

    assert not page.type(wait_months="3")
    assert "30% follows" in page.errors["__all__"]
    assert page.type()


@pytest.mark.parametrize("stored", ["formula", "other waits"])
@pytest.mark.parametrize("preset", [key for key in PRESETS if key not in FORMULAS])
def test_starting_from_another_wording_is_nobody_elses_change(officer, bare, stored, preset):
    if stored == "formula":
        services.set_clause(contract=bare, by=officer, terms=formula_terms(components=BASKET))
    else:
        services.set_clause(contract=bare, by=officer, wait_months=1, interval_months=2)
    address = reverse("indexation:clause", args=[bare.pk], query={"preset": preset})
    response = Tab(signed_in(officer), address, having="wait_months").send()

    assert response.status_code == 302, response.context["form"].errors
    assert Clause.objects.get().terms == PRESETS[preset].terms


def test_a_real_change_is_noticed_under_another_wording(officer, bare):
    services.set_clause(contract=bare, by=officer)
    address = reverse("indexation:clause", args=[bare.pk], query={"preset": "index-ratio"})
    tab = Tab(signed_in(officer), address, having="wait_months")
    services.set_clause(contract=bare, by=officer, wait_months=1)

    assert "changed after you opened the form" in text_of(tab.send())
    assert Clause.objects.get().wait_months == 1


def test_a_change_is_logged_term_by_term(visitor, officer):
    contract = make_formula_contract(officer, terms={"components": BASKET})
    assert Page(officer, contract).type({"components-1-weight": "35"}, when_late="no-rise")
    text = visitor.open(contract.get_absolute_url())

    assert events.timeline(contract).filter(code="core.changed").count() == 1
    assert "Indices and weights, 2, Weight" in text
    assert "30% → 35%" in text
    assert "– → No rise" in text


def test_terms_facts_and_groups_wait_together_for_the_second_person(officer, approver, bare):
    services.set_clause(contract=bare, by=officer)
    officer.organisation.requires_two_people = True
    officer.organisation.save()
    item = bare.items.first()
    assert Page(officer, bare, "lt-works").type(
        {f"item-{item.pk}": "groups-0"}, tender_on="2022-01-03"
    )
    proposal, client = Proposal.objects.get(), signed_in(approver)
    text = text_of(client.get(proposal.get_absolute_url()))

    assert Clause.objects.get().kind == "index-ratio"
    for line in (
        f"Materials, Indices and weights, 1, Series – {MATERIALS}",
        "3 Jan 2022",
        "cost group",
    ):
        assert line in text
    approve(proposal=proposal, by=approver)
    bare.refresh_from_db()
    assert (Clause.objects.get().kind, bare.tender_on) == ("price-formula", date(2022, 1, 3))
    assert bare.items.first().group == "Materials"


def typed_figures(*figures):
    return {
        f"components-{number}-{name}": value
        for number, one in enumerate(figures)
        for name, value in zip(("series", "weight", "start", "end"), ("", *one), strict=True)
    }


@pytest.mark.parametrize("preset", ["price-formula", "yearly"])
def test_the_calculator_takes_typed_figures_without_any_day(viewer, preset):
    page = Page(viewer, preset=preset)
    page.type(typed_figures(("40%", "100", "110"), ("45%", "200", "190")), rates="1000\n12,35")

    assert "Prices change by 1.75" in page.text  # 0.15 + 0.4 × 1.1 + 0.45 × 0.95
    for shown in ("1,017.50", "12.57", "110 ÷ 100 = 1.1", "15% is fixed"):
        assert shown in page.text


def test_typed_figures_take_the_place_of_the_presets_series(viewer):
    page = Page(viewer, preset="pl-439-index")
    typed = {"components-0-start": "104,2", "components-0-end": "117,9"}
    page.type(typed, rates="1000", value="9000")

    assert page.errors == {}
    assert "The adjustment is 65.74" in page.text  # 1,000 × 50% × 13.7 ÷ 104.2


def test_the_calculator_works_out_each_group_and_a_certificate(viewer, bare):
    days = {"concluded_on": "2022-01-20", "tender_on": "2022-01-03"}
    works = Page(viewer, preset="lt-works")
    works.type({"groups-1-components-0-series": ALL}, **days)
    assert "Materials, 1 100.00 120.00" in works.text
    assert "Wages, 1 100.00 105.00" in works.text

    polish = Page(viewer, preset="pl-439-index")
    polish.type(rows((ALL, "50%")), rates="20000", **days)
    assert list(polish.errors) == ["value"]
    polish.type(value="9000")
    assert "The adjustment is 900.00" in polish.text  # 5% is 1,000, and the cap is 10% of 9,000


def test_the_calculator_asks_for_the_day_that_a_series_needs(viewer):
    page = Page(viewer, preset="band")
    page.type()
    assert list(page.errors) == ["concluded_on"]
    page.type(concluded_on="2022-01-20")
    assert "a published figure is missing" in page.text


def test_the_calculator_goes_from_one_crossing_of_a_band_to_the_next(viewer):
    levels = {"2022-01": "100.0", "2022-02": "106.0", "2022-03": "108.0", "2022-04": "116.6"}
    put_on_the_tenth(ALL, levels | {"2022-05": "120.0"})
    page = Page(viewer, preset="band")
    page.type(rows((ALL, "100%")), concluded_on="2022-01-20", requested_on="2022-06-20")

    # 6% in February and 10% more in April; May is only 2.9% above that.
    assert "Crossings of the threshold: 2." in page.text
    assert [(one.old_rate, str(one.new_rate)) for one in page.context["lines"]] == [(100, "116.60")]
    assert "106.00" in page.text
    assert "This is one review" not in page.text
    assert not page.is_folded("change_decimals")


def test_typed_figures_are_one_review_of_a_band_and_keep_its_words(viewer):
    page = Page(viewer, preset="band")
    page.type(typed_figures(("100%", "100", "110")))

    assert "This is one review" in page.text
    assert "follows an index that went from 100 to 110" in page.text
    assert "Either party" not in page.text
