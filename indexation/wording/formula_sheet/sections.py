"""The first sheet, section by section."""

from collections.abc import Iterable, Iterator, Mapping

from django.utils.translation import gettext as _

from indexation.rules.formula.stored import Review
from indexation.rules.formula.terms import WhenLate
from indexation.wording import formula_tables, formulas
from indexation.wording.formula_sheet import conditions, passing
from indexation.wording.formula_sheet.cells import RATIO_NOISE, cell
from indexation.wording.formula_sheet.figures import FigureCells
from indexation.wording.formula_sheet.measuring import ReadingCells
from indexation.wording.formulas import Entry, holds, yes_if

_KEYS = ("now", "then")


def _lateness(rule: WhenLate, has_two: bool) -> Iterator[Entry]:
    yield formulas.heading(_("When the supplier is late"))
    yield Entry("late", _("The supplier is late"), yes_if("AND(ISNUMBER({due}),{requested}>{due})"))
    if rule is WhenLate.NO_RISE:
        yield Entry("bars_rise", _("No rise"), yes_if(holds("late")))
    if has_two:
        lower = f"ROUND({{then_0_factor}}-{{now_0_factor}},{RATIO_NOISE})<0"
        yield Entry(
            "lower", _("The due day's factor counts"), yes_if(f"AND({holds('late')},{lower})")
        )


def sections(review: Review, names: Mapping[str, str]) -> Iterator[Iterable[Entry]]:
    """For a review whose figures are all there."""
    terms, readings = review.terms, review.readings
    figures = FigureCells(part for reading in readings for part in reading.parts)

    def counting(name: str) -> str:
        now, then = (cell(f"{key}_{name}") for key in _KEYS)
        return f"IF({holds('lower')},{then},{now})" if len(readings) > 1 else now

    yield conditions.term_entries(review)
    yield conditions.date_entries(review)
    for key, reading in zip(_KEYS, readings, strict=False):
        yield from ReadingCells(key, terms, reading, figures, names, _KEYS[0]).sections()
    if terms.when_late:
        yield _lateness(terms.when_late, len(readings) > 1)
    first = [] if review.past.reviews else [passing.twelfths()]
    yield [*conditions.condition_entries(review, counting("size")), *first]
    for number, group in enumerate(terms.formulas):
        title = _("Result")
        if terms.groups:
            title = f"{title}: {formula_tables.group_name(group)}"
        change = counting(f"{number}_change")
        yield [formulas.heading(title), *passing.applied_entries(review, number, group, change)]
    yield figures.entries(names)
