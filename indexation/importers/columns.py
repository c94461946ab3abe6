"""The columns that a register adds to each contract: its price clause and its history."""

from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from core.tables import (
    ChoiceColumn,
    Column,
    DayColumn,
    IntegerColumn,
    MonthColumn,
    TextColumn,
)
from core.tables.cells import Cell, cell_text
from core.tables.problems import BadCell
from core.term_fields.columns import column
from core.term_fields.labels import translated
from core.terms import Choice
from indexation.importers.formula_columns import FORMULA_TERMS
from indexation.models.clause import COLUMNS
from indexation.rules.formula.terms import MOST_REVIEWS
from indexation.selectors.presets import (
    DEFAULT_PRESET,
    NO_CLAUSE,
    NO_CLAUSE_SPELLINGS,
    NO_CLAUSE_TITLE,
    PRESETS,
)

_AS_PRESET = _("Only where the contract differs from the chosen clause.")


class _PresetColumn(ChoiceColumn):
    """Any other name is given as it stands, since it may be one of the organisation's presets."""

    def convert(self, cell: Cell, convention: str) -> Any:
        try:
            return super().convert(cell, convention)
        except BadCell:
            return cell_text(cell)


PRESET = _PresetColumn(
    "preset",
    _("Price clause"),
    aliases=["clause", "perskaičiavimo sąlyga", "indeksavimo sąlyga", "klauzula waloryzacyjna"],
    required=False,
    choices=[
        *((key, preset.title) for key, preset in PRESETS.items()),
        (NO_CLAUSE, NO_CLAUSE_TITLE),
    ],
    spellings={
        **{spelling: key for key, preset in PRESETS.items() for spelling in preset.spellings},
        **dict.fromkeys(NO_CLAUSE_SPELLINGS, NO_CLAUSE),
    },
    example=DEFAULT_PRESET,
    help=_("Or the name of one of your organisation's presets."),
)

# Where a file words a term otherwise than the form does.
_REWORDED: dict[str, dict[str, Any]] = {
    "start_month": {"help": translated(COLUMNS["start_month"].term.help)},
    "from_current_rates": {"label": _("Start from the current rates")},
}


def _term_column(name: str) -> Column:
    """An empty cell leaves the term as the preset has it, whatever it means in the form."""
    label = capfirst(translated(COLUMNS[name].term.label))
    changes = {"label": label, "required": False, "help": _AS_PRESET} | _REWORDED.get(name, {})
    # A choice that both have offers more to a formula.
    is_choice = issubclass(COLUMNS[name].type, Choice) and name in FORMULA_TERMS
    return column(FORMULA_TERMS[name] if is_choice else COLUMNS[name], **changes)


# Each key is a field of the clause.
TERMS: list[Column] = [
    DayColumn(
        "earlier_signed_on",
        _("Last recalculation signed on"),
        aliases=[
            "last recalculated",
            "paskutinio perskaičiavimo data",
            "data ostatniej waloryzacji",
        ],
        required=False,
        help=_(
            "Among the rates, give each item two rows: the rate first agreed, and the recalculated "
            "one with the day from which it applies. Give the contract's value as recalculated."
        ),
    ),
    MonthColumn(
        "earlier_index_month",
        _("Month of its end index"),
        aliases=["paskutinio perskaičiavimo indekso mėnuo", "miesiąc ostatniego wskaźnika"],
        required=False,
        help=_("Needed after a recalculation by an index ratio."),
    ),
    IntegerColumn(
        "earlier_count",
        _("Recalculations made outside Ratebook"),
        required=False,
        minimum=1,
        maximum=MOST_REVIEWS,
        help=_("Only where the clause limits their number. Left empty, one."),
    ),
    TextColumn(
        "series",
        _("Series"),
        aliases=["index", "indeksas", "kainų indeksas", "wskaźnik"],
        required=False,
        help=_("The code of a series, such as lt-hicp, lt-cpi or lt-cpi-annual."),
    ),
    *map(_term_column, COLUMNS),
]
