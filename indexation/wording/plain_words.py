"""A clause said back in sentences, to be held against the contract's own text."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from core import display
from indexation.models import Clause
from indexation.wording.kinds.base import wording_of


def plain_words(clause: Clause) -> list[str]:
    return [*wording_of(clause.kind).plain_words(clause, clause.terms), *_history(clause)]


def _history(clause: Clause) -> Iterator[str]:
    if not (earlier := clause.earlier):
        return
    day = display.day(earlier.signed_on)
    if earlier.index_month:
        text = _("An earlier recalculation was signed on %(day)s, with the index for %(month)s.")
        yield text % {"day": day, "month": display.month(earlier.index_month)}
    else:
        yield _("An earlier recalculation was signed on %(day)s.") % {"day": day}
