from collections.abc import Iterable

from django import template

from indexation.models import RecalculatedRate
from indexation.rules.results import Result
from indexation.wording.kinds.base import wording_of
from indexation.wording.moved import moved_table

register = template.Library()
register.filter("wording", wording_of)
register.filter("moved_table", moved_table)


@register.filter
def shows_rates(lines: Iterable[RecalculatedRate], result: Result | None) -> bool:
    """Lump sums alone are told better by the table of what stays and what moves."""
    is_told = bool(result and result.moved)
    return any(not is_told or line.accepted is None for line in lines)
