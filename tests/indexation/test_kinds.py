"""A third kind, defined here alone, goes from its clause to a signed amendment."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from io import BytesIO
from typing import Annotated

import openpyxl
import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from core.documents.spreadsheets import Formula
from core.terms import Term, Unit
from indexation import services
from indexation.documents.amendment import amendment
from indexation.documents.inputs import inputs_file
from indexation.documents.workbook import workbook
from indexation.models import Clause, Outcome, Recalculation, Verdict
from indexation.rules import kinds
from indexation.rules.kinds import KINDS, ClauseRule, Usual
from indexation.rules.repricing import new_rate
from indexation.rules.results import Result, reported
from indexation.selectors.following import clauses_following
from indexation.selectors.presets import PRESETS, Preset
from indexation.services.clauses import _describe_terms
from indexation.wording import formulas
from indexation.wording.kinds import base
from indexation.wording.kinds.base import WORDINGS, ClauseWording, PageRow
from series.selectors import find_series
from tests.support.api import api_client
from tests.support.indexation import make_indexed_contract, make_request, sign, worked_example


@dataclass(frozen=True)
class Share:
    series: Annotated[str, Term("Series")]
    percent: Annotated[Decimal, Term("Weight, %", Unit.PERCENT)]


@dataclass(frozen=True, kw_only=True)
class BlendTerms:
    kind: str = "blend"
    shares: Annotated[tuple[Share, ...], Term("Shares")]
    rate_decimals: int | None = 2


@dataclass(frozen=True, kw_only=True)
class BlendResult(Result):
    parts: tuple[Decimal, ...]


HALF = BlendTerms(shares=(Share("lt-cpi-annual", Decimal(50)),))
TENTH = BlendTerms(shares=(Share("lt-cpi-annual", Decimal(10)),))


class Blend(ClauseRule[BlendTerms]):
    """Rates rise by shares of other series' latest figures."""

    key, label = "blend", "Blend"
    terms_type, result_type = BlendTerms, BlendResult
    presets = {"blend": Usual("A tenth of inflation", "lt-hicp", TENTH)}
    series_kinds, wrong_series = ("index",), "A blend follows an index."
    starts_at_conclusion = True
    has_start_index = recalculates_value = always_on_delivery = False

    def other_series(self, terms):
        return tuple(share.series for share in terms.shares)

    def calculate(self, terms, facts, published):
        def latest(figures):
            on = facts.requested_on
            return figures.any_figure(published.latest(on, on).month, on)

        parts = [latest(published.others[s.series]).value * s.percent / 100 for s in terms.shares]
        applied = Fraction(sum(parts))
        return BlendResult(
            objections=(),
            earliest_on=facts.starts_on,
            end=latest(published),
            measured_percent=reported(applied),
            applied=applied,
            rates=tuple(new_rate(rate, applied, terms.rate_decimals) for rate in facts.rates),
            parts=tuple(parts),
        )

    def threshold_percent(self, terms):
        return Decimal(0)

    def starts_from_first_rates(self, terms):
        return False

    def figures_out_by(self, requested_on):
        return requested_on

    def exact_change(self, terms, result):
        return result.applied

    def slips(self, terms, facts, result, published):
        return ()

    def answer(self, result):
        return {"parts": result.parts}


class BlendWording(ClauseWording[BlendTerms]):
    key, arithmetic, alert_suffix = "blend", (), ""
    starts_label = starts_field = starts_mark = "Blended on"
    series_label = measured_label = base_rate_label = rates_help = effective_help = "Blend"

    def plain_words(self, clause, terms):
        return [f"Rates follow {share.percent}% of {share.series}." for share in terms.shares]

    def movement(self, terms, result):
        return "the blend has moved"

    def level(self, value):
        return str(value)

    def page_rows(self, result):
        return [PageRow("Blend's part", str(part)) for part in result.parts]

    def named_figures(self, result):
        return [("Blended figure", result.end)]

    def change_rows(self, terms, result):
        return [("Blended change", str(result.applied_percent))]

    def applies(self, terms, facts, result, effective_on):
        return f"Blended from {effective_on}."

    def workbook(self, terms, facts, result, names):
        yield [
            formulas.Entry("rate_decimals", "Decimals", terms.rate_decimals),
            formulas.Entry("eligible", "Due", formulas.answer(True)),
            formulas.Entry("part", "Part", result.parts[0]),
            formulas.Entry("factor", "Blended factor", Formula("1+{part}/100")),
        ]


@pytest.fixture
def blend(monkeypatch):
    kinds.register(Blend)
    base.register(BlendWording)
    monkeypatch.setitem(PRESETS, "blend", Preset("A tenth of inflation", "lt-hicp", TENTH))
    yield
    del KINDS["blend"], WORDINGS["blend"]


@pytest.fixture
def blended(blend, officer, time_machine):
    """June 2022's inflation was 21.0%, so half of it is 10.5%."""
    time_machine.move_to("2022-07-25T09:00Z")
    worked_example()
    return make_indexed_contract(officer, {"A": "100.00"}, {"terms": HALF})


def test_a_new_kind_keeps_its_terms_and_gets_a_verdict_from_its_other_series(blended):
    clause, verdict = Clause.objects.get(), Verdict.objects.get()

    assert (str(clause), clause.terms) == ("Blend", HALF)
    assert (verdict.outcome, verdict.move_percent) == (Outcome.ELIGIBLE, Decimal("10.5"))
    assert list(clauses_following([find_series("lt-cpi-annual")])) == [clause]
    assert list(clauses_following([find_series("lt-cpi")])) == []


def test_its_request_is_frozen_signed_and_drawn_up_in_its_own_words(blended, officer):
    signed = Recalculation.objects.get(pk=sign(officer, make_request(officer, blended)).pk)
    text = repr(amendment(signed, None).blocks)
    sheet = openpyxl.load_workbook(BytesIO(workbook(signed, None))).worksheets[0]

    assert (signed.calculation.terms, signed.result.parts) == (HALF, (Decimal("10.5"),))
    assert signed.lines.get().new_rate == Decimal("110.50")
    assert signed.amendment.effective_on == date(2022, 7, 26)
    assert "Blended change" in text
    assert "Blended from" in text
    assert "Blended factor" in [cell.value for cell in sheet["A"]]
    assert b'"series": "lt-cpi-annual"' in inputs_file(signed)


def test_its_pages_and_the_api_show_it(blended, officer, client):
    api = api_client(officer)
    client.force_login(officer)
    page = client.get(blended.get_absolute_url()).text
    clause = reverse("api:clause-detail", args=[Clause.objects.get().pk])
    shown = api.get(clause).json()

    assert "May be recalculated: the blend has moved." in page
    assert "Rates follow 50% of lt-cpi-annual." in page
    assert shown["terms"]["shares"] == [{"series": "lt-cpi-annual", "percent": "50"}]
    assert "threshold_percent" not in shown
    assert Decimal(api.get(f"{clause}verdict/").json()["parts"][0]) == Decimal("10.5")


def test_a_second_person_is_shown_each_of_its_terms(blended, officer):
    described = _describe_terms(
        contract=blended, by=officer, preset=None, indexed_item_ids=None, terms=TENTH
    )

    assert [(one.label, one.old, one.new) for one in described.changes] == [
        (["Shares", 1, "Weight, %"], 50, 10)
    ]


def test_it_refuses_another_kinds_term_and_an_unknown_series(blended, officer):
    unknown = replace(HALF, shares=(Share("none", Decimal(1)),))

    with pytest.raises(ValidationError, match="no such term"):
        services.set_clause(contract=blended, by=officer, cap_percent=Decimal(5))
    with pytest.raises(ValidationError, match="“none” is not the code"):
        services.set_clause(contract=blended, by=officer, terms=unknown)
    assert Clause.objects.get().terms == HALF


def test_a_kind_that_lacks_a_part_is_refused():
    parts = {name: part for name, part in vars(Blend).items() if not name.startswith("_")}

    for lacking in ("always_on_delivery", "calculate"):
        rest = {name: part for name, part in parts.items() if name != lacking}
        with pytest.raises(TypeError, match=lacking):
            kinds.register(type("Lacking", (ClauseRule,), rest))
    with pytest.raises(LookupError, match="blend"):
        kinds.rule_of("blend")
    with pytest.raises(LookupError, match="no wording"):
        base.wording_of("blend")


def test_every_kind_has_its_wording():
    assert WORDINGS.keys() == KINDS.keys()


def test_a_clause_keeps_no_term_of_another_kind(officer):
    terms = {"preset": "index-ratio", "figure_month_number": 9, "from_current_rates": True}
    clause = make_indexed_contract(officer, {"A": "10.00"}, terms).clause
    assert (clause.terms.figure_month_number, clause.from_current_rates) == (7, False)
