"""From a formula's change to the percentage that is applied."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.documents.spreadsheets import Formula
from core.money import round_half_up, trimmed
from core.sentences import Sentence, register
from indexation.rules.formula.codes import PREFIX
from indexation.rules.formula.requests import percents_in_force
from indexation.rules.formula.stored import Review
from indexation.rules.formula.terms import FormulaTerms, WhenLate
from indexation.wording.formula_sheet.cells import (
    LEVEL_NOISE,
    cell,
    stated,
    unless_blank,
    whole_months,
)
from indexation.wording.formulas import Entry, factor_key, holds

_PLACES = 6
_DOUBLE_PLACES = 16

Stage = tuple[str, str]  # a label, and a formula in which `_SO_FAR` is the stage before
_SO_FAR = "@"

# The steps that `_stages` repeats.
_STEPS: dict[str, Sentence] = {
    "tier": gettext_lazy(
        "Of the %(part_percent)s above %(from_percent)s, %(share_percent)s is passed on."
    ),
    "tiers": gettext_lazy("The tiers together pass on %(applied_percent)s."),
    "whole-steps": gettext_lazy(
        "Whole steps of %(every_percent)s: %(count)s. At %(gives_percent)s each, they give "
        "%(applied_percent)s."
    ),
    "margin": gettext_lazy("With %(margin_percent)s added, that is %(applied_percent)s."),
    "pro-rata": gettext_lazy(
        "The first review is cut to %(twelfths)s/12, which is %(applied_percent)s."
    ),
    "floor": gettext_lazy(
        "The change is lifted to the least that the contract sets, %(floor_percent)s."
    ),
}
register({PREFIX + code: text for code, text in _STEPS.items()})


def twelfths() -> Entry:
    months = f"MAX(0,MIN(12,{whole_months('{counted}', '{requested}')}))"
    formula = Formula(f"IF({holds('pro_rata')},{months},12)", 0)
    return Entry("twelfths", _("Twelfths of the change that count"), formula)


def _through_tiers(terms: FormulaTerms) -> str:
    size, count = f"ABS({_SO_FAR})", len(terms.tiers)
    tops = [f"MIN({size},{{tier_{number}_from_percent}})" for number in range(1, count)] + [size]
    shares = [
        f"MAX(0,{top}-{{tier_{number}_from_percent}})*{{tier_{number}_share_percent}}/100"
        for number, top in enumerate(tops)
    ]
    return f"SIGN({_SO_FAR})*({'+'.join(shares)})"


def _stages(review: Review) -> Iterator[Stage]:
    if review.terms.tiers:
        yield _("After the tiers, %"), _through_tiers(review.terms)
    if review.terms.step:
        count = f"INT(ROUND(ABS({_SO_FAR})/{{step_every_percent}},{LEVEL_NOISE}))"
        yield _("In whole steps, %"), f"SIGN({_SO_FAR})*{count}*{{step_gives_percent}}"
    yield _("With what is added, %"), f"{_SO_FAR}+{{margin_percent}}"
    if not review.past.reviews:
        yield _("Cut to those twelfths, %"), f"{_SO_FAR}*{{twelfths}}/12"
    lifted = unless_blank("floor_percent", f"MAX({_SO_FAR},{{floor_percent}})", _SO_FAR)
    yield _("Not below the least change, %"), lifted
    held = f"MAX(-{{cap_percent}},MIN({{cap_percent}},{_SO_FAR}))"
    yield _("Within the cap, %"), unless_blank("cap_percent", held, _SO_FAR)


def applied_entries(review: Review, number: int, group: str, change: str) -> Iterator[Entry]:
    """Ends with what multiplies the rates of the Nth formula."""
    so_far = f"change_{number}"
    yield Entry(so_far, _("Change, %"), Formula(change, _PLACES))
    for index, (label, text) in enumerate(_stages(review)):
        formula = Formula(text.replace(_SO_FAR, cell(so_far)), _PLACES)
        yield Entry(so_far := f"stage_{number}_{index}", label, formula)
    percent = cell(so_far)
    if review.terms.when_late is WhenLate.NO_RISE:
        in_force = percents_in_force(review.terms, review.past)[group]
        value = trimmed(round_half_up(in_force, _DOUBLE_PLACES))
        yield Entry(f"held_{number}", _("Leaves the prices as they are, %"), value)
        percent = f"IF({holds('bars_rise')},MIN({percent},{{held_{number}}}),{percent})"
    formula = Formula(f"IF(AND({holds('eligible')},{holds('passed')}),{percent},0)", _PLACES)
    key = f"applied_{number}"
    yield Entry(
        key, _("Change applied, %"), formula, stated(review.result.applied_by_group.get(group))
    )
    factor = Formula(f"1+{cell(key)}/100", 10)
    yield Entry(
        factor_key([one.name for one in review.terms.groups], group),
        _("Rates are multiplied by"),
        factor,
    )
