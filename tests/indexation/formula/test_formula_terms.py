"""Terms that contradict each other, the presets, and terms said back in plain words."""

from dataclasses import dataclass, fields, replace
from decimal import Decimal
from typing import Annotated

import pytest

from core import codec
from core.sentences import refusal
from core.terms import Term, Unit, terms_of
from indexation.rules.formula.consistency import contradictions
from indexation.rules.formula.presets import PRESETS
from indexation.rules.formula.terms import FormulaTerms
from indexation.wording.formula_words import limiting_words, plain_words, preset_terms
from series.services.official import SERIES
from tests.support.formula import formula

A, TYPED = {"series": "a", "weight": "0.5"}, {"weight": "0.5", "start": "1", "end": "2"}
TIER = {"from_percent": "3", "share_percent": "50"}
STEP = {"every_percent": "6", "gives_percent": "2"}
FIRST = {"base": "first", "threshold_percent": "5"}


@pytest.mark.parametrize(
    ("terms", "field"),
    [
        ({"components": []}, "components"),
        ({"components": [A, A | {"weight": "0.500001"}]}, "components"),
        ({"components": [{"weight": "1"}]}, "components[0].series"),
        ({"components": [A | TYPED]}, "components[0].series"),
        ({"components": [{"weight": "1", "end": "2"}]}, "components[0].start"),
        ({"components": [TYPED | {"start": "0"}]}, "components[0].start"),
        ({"components": [A, TYPED]}, "components[1].end"),
        ({"components": [TYPED], "trigger": "crossing"}, "trigger"),
        ({"groups": [{"name": "G", "components": [A]}] * 2}, "groups[1].name"),
        ({"groups": [{"name": "G", "components": [A] * 3}]}, "groups[0].components"),
        ({"start": {"lag_months": 0, "latest": True}}, "start"),
        ({"end": {"month": "2022-01"}}, "end.month"),
        ({"trigger": "schedule", "wait_months": 12}, "interval_months"),
        ({"trigger": "crossing", "applies_to": "payments"}, "trigger"),
        ({"threshold_percent": "5", "threshold_points": "5"}, "threshold_points"),
        ({"test_series": "b"}, "test_series"),
        ({"base": "first", "reverts": True}, "reverts"),
        ({"threshold_percent": "5", "reverts": True}, "reverts"),
        ({"threshold_percent": "5", "test_from": "previous"}, "test_from"),
        (FIRST | {"test_from": "previous", "reverts": True}, "reverts"),
        ({"tiers": [TIER, TIER]}, "tiers"),
        ({"tiers": [TIER], "step": STEP}, "step"),
        ({"step": STEP | {"every_percent": "0"}}, "step.every_percent"),
        ({"floor_percent": "5.01", "cap_percent": "5"}, "floor_percent"),
        ({"keeps_peak": True}, "keeps_peak"),
        ({"keeps_peak": True, "floor_percent": "0", "base": "first"}, "keeps_peak"),
        ({"factor_rounding": "up"}, "factor_rounding"),
        ({"provisional": True}, "provisional"),
        ({"follows_revisions": True}, "follows_revisions"),
        ({"amounts_at_current_prices": True}, "amounts_at_current_prices"),
    ],
)
def test_a_contradiction_names_its_field(terms, field):
    (found,) = contradictions(formula(**terms))
    assert (found.field, refusal(found)[-1]) == (field, ".")


def test_weights_of_exactly_one_and_a_floor_on_the_cap_are_allowed():
    assert contradictions(formula(components=[A, A], floor_percent="5", cap_percent="5")) == []


def test_every_term_is_declared():
    assert ["kind", *terms_of(FormulaTerms)] == [one.name for one in fields(FormulaTerms)]


@pytest.mark.parametrize("preset", PRESETS.values(), ids=PRESETS)
def test_a_preset_lacks_only_series_that_the_user_is_shown(preset):
    terms = preset_terms(preset.terms)
    lacking = {error.field.partition("[")[0] for error in contradictions(terms)}
    assert lacking <= {"components"} & set(preset.shown)
    assert set(preset.shown) <= set(terms_of(FormulaTerms))
    assert set(terms.series_codes) <= set(SERIES)
    assert codec.restore(FormulaTerms, codec.dump(terms)) == terms


def test_the_lithuanian_services_form_in_plain_words():
    assert plain_words(PRESETS["lt-services"].terms, {"lt-cpi": "CPI"}) == [
        "Of the price, 100% follows “CPI”.",
        "Either party may ask for a review.",
        "The first review waits 6 months from the contract's entry into force.",
        "After a review, the next waits 6 months.",
        "The start is the month of the contract's entry into force.",
        "The end is the latest month published by the review day.",
        "A later review starts from the last one's rates and end.",
        "The formula's result must have risen or fallen by 5% or more.",
        "Decimals of the change in percent: 1. Decimals of new rates: 2.",
        "The new rates apply to whatever is not yet delivered or accepted.",
        "They count from the signing of the amendment.",
        "Once the supplier is late, there is no rise.",
    ]


SAID = formula(
    wait_months=3,
    threshold_percent="5",
    floor_percent="1",
    groups=[{"name": "G", "components": [A]}],
)
OTHER_VALUES = {
    **{"components": [A], "groups": [], "base": "first", "trigger": "crossing", "wait_months": 4},
    **{"waits_from": "tender", "interval_months": 6, "most_reviews": 2, "starts_from": "tender"},
    **{"tender_after_days": 180, "start": {"month_of_year": 10}, "end": {"average_months": 3}},
    **{"threshold_percent": "6", "threshold_points": "6", "threshold_inclusive": True},
    **{"test_series": "b", "test_from": "previous", "reverts": True, "tiers": [TIER], "step": STEP},
    **{"margin_percent": "1", "pro_rata": True, "floor_percent": "0", "keeps_peak": True},
    **{"warns_of_floor": True, "cap_percent": "9", "total_cap_percent": "9"},
    **{name: 3 for name in terms_of(FormulaTerms) if name.endswith("_decimals")},
    **{"factor_rounding": "up", "applies_to": "deliveries", "in_force_from": "review"},
    **{"when_late": "frozen", "value_by_main_formula": True},
}


@pytest.mark.parametrize("name", terms_of(FormulaTerms))
def test_plain_words_leave_out_no_term(name):
    before = SAID if name in OTHER_VALUES else formula(applies_to="payments")
    value = getattr(formula(**{name: OTHER_VALUES.get(name, True)}), name)
    assert plain_words(replace(before, **{name: value})) != plain_words(before)


@dataclass(frozen=True, kw_only=True)
class WithRebate(FormulaTerms):
    rebate_percent: Annotated[Decimal, Term("Rebate, %", Unit.PERCENT)] = Decimal(0)


def test_a_term_without_a_sentence_is_said_by_its_label_unless_at_its_default():
    usual = WithRebate(components=SAID.components)
    assert plain_words(usual) == plain_words(FormulaTerms(components=SAID.components))
    given = replace(usual, rebate_percent=Decimal("2.5"))
    assert set(plain_words(given)) - set(plain_words(usual)) == {"Rebate, %: 2.5."}
    assert limiting_words(given, {}) == ["Rebate, %: 2.5."]


def test_plain_words_give_a_diluted_threshold_in_the_index_and_one_tier_as_a_share():
    half = {"from_percent": "0", "share_percent": "50"}
    words = plain_words(formula(components=[A], threshold_percent="3", tiers=[half]))
    assert "That takes a move of about 6% in “a”." in words
    assert "Only 50% of the change is passed on." in words
