"""The price formula as a kind of clause. Its arithmetic is in `indexation.rules.formula`."""

from collections.abc import Callable, Iterable, Sequence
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
from indexation.rules.formula.terms import KEY, FormulaTerms, Milestone
from indexation.rules.kinds import ClauseRule, Slip, Usual, register
from indexation.rules.published import Published
from indexation.rules.results import Result
from indexation.rules.terms import Facts, Release

_STANDARD = PRESETS["lt-services"]


@register
class PriceFormula(ClauseRule[FormulaTerms]):
    key = KEY
    label = gettext_noop("Price formula")
    terms_type, result_type = FormulaTerms, FormulaResult
    presets = {KEY: Usual(_STANDARD.title, _STANDARD.terms.series_codes[0], _STANDARD.terms)}
    # A ratio of two percentages, such as of annual inflation, says nothing of prices.
    series_kinds = ("index", "relative", "price", "exchange-rate")
    wrong_series = gettext_noop("A price formula follows an index or a price.")
    needs_monthly_series = False

    starts_at_conclusion = True
    has_start_index = True
    recalculates_value = True
    prices_on_delivery = False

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

    def takes_requests(self, terms: FormulaTerms) -> bool:
        return not terms.on_payments

    def waits_from_conclusion(self, terms: FormulaTerms) -> bool:
        return terms.waits_from is not Milestone.ENTRY

    def threshold_percent(self, terms: FormulaTerms) -> Decimal:
        return terms.threshold_percent or Decimal(0)

    def starts_from_first_rates(self, terms: FormulaTerms) -> bool:
        return not terms.chained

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
        return stored.as_request(stored.Review.of(terms, facts, result), stored_terms, codes)

    def answer(self, result: Result) -> dict[str, object]:
        assert isinstance(result, FormulaResult)
        return answer(result)
