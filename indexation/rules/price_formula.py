"""The price formula as a kind of clause. Its arithmetic is in `indexation.rules.formula`."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from core.dates import Month
from core.steps import Forbidden
from core.terms import gettext_noop
from indexation.rules.formula import records, requests, slips, stored, timing
from indexation.rules.formula.codes import step
from indexation.rules.formula.consistency import check_terms
from indexation.rules.formula.presets import PRESETS
from indexation.rules.formula.result import FormulaResult, answer
from indexation.rules.formula.terms import KEY, Component, FormulaTerms, Milestone
from indexation.rules.formula.watching import FormulaWatch
from indexation.rules.kinds import ClauseRule, Slip, Usual, register
from indexation.rules.published import Published
from indexation.rules.results import Result
from indexation.rules.terms import Facts, Release
from indexation.rules.watching import WATCHES

_PRESETS = {
    code: Usual(
        one.title,
        next(iter(one.terms.series_codes), ""),
        one.terms,
        country=one.country,
        origin=one.origin,
        footing=one.footing,
        shown=one.shown,
    )
    for code, one in PRESETS.items()
}
_BLANK = Usual(
    gettext_noop("Another formula"),
    "",
    FormulaTerms(components=()),
    origin=gettext_noop("A fixed share and any indices, for a clause that none of these is near."),
    shown=(
        "components",
        "trigger",
        "wait_months",
        "interval_months",
        "threshold_percent",
        "applies_to",
    ),
)


@register
class PriceFormula(ClauseRule[FormulaTerms]):
    key = KEY
    label = gettext_noop("Price formula")
    terms_type, result_type = FormulaTerms, FormulaResult
    presets = _PRESETS | {KEY: _BLANK}
    # A ratio of two percentages, such as of annual inflation, says nothing of prices.
    series_kinds = ("index", "relative", "price", "exchange-rate")
    wrong_series = gettext_noop("A price formula follows an index or a price.")
    needs_monthly_series = False

    starts_at_conclusion = True
    has_start_index = True
    recalculates_value = True
    always_on_delivery = False

    def calculate(self, terms: FormulaTerms, facts: Facts, published: Published) -> FormulaResult:
        return requests.calculate(terms, facts, published.others)

    def check(self, terms: FormulaTerms) -> None:
        check_terms(terms)
        if not terms.series_codes:
            raise Forbidden(step("series-needed"), "components")

    def own_series(self, terms: FormulaTerms) -> str:
        return next(iter(terms.series_codes), "")

    def other_series(self, terms: FormulaTerms) -> tuple[str, ...]:
        return terms.series_codes

    def groups(self, terms: FormulaTerms) -> tuple[str, ...]:
        return tuple(group.name for group in terms.groups)

    def following(self, terms: FormulaTerms, codes: Mapping[str, str]) -> FormulaTerms:
        def moved(components: tuple[Component, ...]) -> tuple[Component, ...]:
            return tuple(
                replace(one, series=codes.get(one.series, one.series)) for one in components
            )

        return replace(
            terms,
            components=moved(terms.components),
            groups=tuple(replace(one, components=moved(one.components)) for one in terms.groups),
            test_series=codes.get(terms.test_series, terms.test_series),
        )

    def on_series(self, terms: FormulaTerms, code: str) -> FormulaTerms:
        if code == self.own_series(terms):
            return terms
        if len(terms.series_codes) != 1 or len(terms.components) != 1:
            raise Forbidden(step("series-in-components"), "series")
        return self.following(terms, {self.own_series(terms): code})

    @property
    def adjustable(self) -> Collection[str]:
        return {*super().adjustable, "start_month"}

    def adjusted(self, terms: FormulaTerms, changes: Mapping[str, Any]) -> FormulaTerms:
        """`start_month` means what it does for an index ratio."""
        changes = dict(changes)
        if "start_month" in changes:
            changes["start"] = {**changes.get("start", {}), "month": changes.pop("start_month")}
        return super().adjusted(terms, changes)

    def takes_requests(self, terms: FormulaTerms) -> bool:
        return not terms.on_payments

    def waits_from_conclusion(self, terms: FormulaTerms) -> bool:
        return terms.waits_from is not Milestone.ENTRY

    def threshold_percent(self, terms: FormulaTerms) -> Decimal:
        return terms.threshold_percent or Decimal(0)

    def starts_from_first_rates(self, terms: FormulaTerms) -> bool:
        return not terms.chained

    def bars_rise(self, terms: FormulaTerms, facts: Facts, result: Result) -> bool:
        assert isinstance(result, FormulaResult)
        return requests.bars_rise(terms, facts, result.reviewed_on)

    def percents_in_force(self, terms: FormulaTerms, facts: Facts) -> Mapping[str, Fraction]:
        return requests.percents_in_force(terms, requests.formula_past(terms, facts))

    def value_ignores_groups(self, terms: FormulaTerms) -> bool:
        return terms.value_by_main_formula

    def total_cap_percent(self, terms: FormulaTerms) -> Decimal | None:
        return terms.total_cap_percent

    def figures_out_by(self, requested_on: date) -> date:
        return requested_on

    def effective_on(
        self, terms: FormulaTerms, facts: Facts, result: Result, signed_on: date
    ) -> date:
        assert isinstance(result, FormulaResult)
        return timing.takes_effect_on(
            terms,
            reviewed_on=result.reviewed_on,
            requested_on=facts.requested_on,
            signed_on=signed_on,
        )

    def exact_change(self, terms: FormulaTerms, result: Result) -> Fraction | None:
        assert isinstance(result, FormulaResult)
        if result.applied is not None or result.measurement is None:
            return result.applied
        return result.measurement.main.change

    def slips(
        self, terms: FormulaTerms, facts: Facts, result: Result, published: Published
    ) -> Iterable[Slip]:
        assert isinstance(result, FormulaResult)
        return slips.slips(terms, facts, result, published.others)

    def claim_series(self, terms: FormulaTerms) -> tuple[str, ...]:
        return tuple(slips.ANNUAL[code] for code in terms.series_codes if code in slips.ANNUAL)

    def unsettled_releases(
        self, result: Result, usual_on: Callable[[Month], date]
    ) -> tuple[Release, ...]:
        assert isinstance(result, FormulaResult)
        return (*result.undated_lacks, *result.doubts)

    def months_on(
        self, terms: FormulaTerms, facts: Facts, published: Published
    ) -> tuple[Month, Month]:
        return requests.months_on(terms, facts, published.others)

    def check_change(self, old: FormulaTerms, new: FormulaTerms) -> None:
        records.check_change(old, new)

    def as_request(
        self,
        terms: FormulaTerms,
        facts: Facts,
        result: Result,
        stored_terms: Any,
        codes: Sequence[str],
    ) -> Any:
        return stored.as_request(stored.Review.of(terms, facts, result), facts, stored_terms, codes)

    def answer(self, result: Result) -> dict[str, object]:
        assert isinstance(result, FormulaResult)
        return answer(result)


WATCHES[KEY] = FormulaWatch()
