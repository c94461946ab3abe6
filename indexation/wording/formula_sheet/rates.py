"""A rate under its group's factor, within the total cap."""

from django.utils.translation import gettext as _

from core.documents.spreadsheets import Formula
from indexation.rules.formula.rates import rate_places
from indexation.rules.formula.stored import Review
from indexation.rules.formula.terms import WhenLate
from indexation.rules.repricing import own_places
from indexation.wording import formulas
from indexation.wording.formula_sheet.cells import cell, down, unless_blank, up
from indexation.wording.formulas import RateCells

_FIRST, _FACTOR, _FREE, _LEAST, _MOST = "K", "L", "M", "N", "O"


def rate_headings() -> list[str]:
    return [
        _("Cost group"),
        _("Rate first agreed"),
        _("Factor"),
        _("Before the total cap"),
        _("Least under the total cap"),
        _("Most under the total cap"),
    ]


def rate_cells(review: Review, place: int, row: int) -> RateCells:
    terms, item = review.terms, review.facts.items[place]
    first, factor, free, least, most = (
        f"{column}{row}" for column in (_FIRST, _FACTOR, _FREE, _LEAST, _MOST)
    )
    decimals, shown = formulas.decimals(row), max(rate_places(terms, item), 2)
    room = f"{first}*{{total_cap_percent}}/100"

    def bound(text: str) -> Formula:
        return Formula(unless_blank("total_cap_percent", text, '""'), shown)

    held = f"IF({least}>{most},{first},MAX({least},MIN({most},{free})))"
    new = unless_blank("total_cap_percent", held, free)
    if terms.when_late is WhenLate.NO_RISE:
        number = list(terms.formulas).index(item.group)
        barred = f"ROUND({{applied_{number}}}-{{held_{number}}},{formulas.PERCENT_NOISE})=0"
        new = f"IF({formulas.holds('bars_rise')},IF({barred},D{row},MIN({new},D{row})),{new})"
    return RateCells(
        new=new,
        own_places=own_places(item.first_rate),
        more=[
            item.group,
            item.first_rate,
            Formula(cell(formulas.factor_key([one.name for one in terms.groups], item.group)), 10),
            Formula(formulas.rounded(f"E{row}*{factor}", decimals), shown),
            bound(up(f"MAX({first}-{room},0)", decimals)),
            bound(down(f"{first}+{room}", decimals)),
        ],
    )
