"""The columns that a register adds to each contract: its price clause and its history."""

from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from core.tables import (
    ChoiceColumn,
    Column,
    DayColumn,
    MonthColumn,
    TextColumn,
)
from core.term_fields.columns import column
from core.term_fields.labels import translated
from indexation.models.clause import COLUMNS
from indexation.rules.kinds import KINDS
from indexation.selectors.presets import DEFAULT_PRESET, PRESETS

NO_CLAUSE = "no-clause"

_AS_PRESET = _("Only where the contract differs from the chosen clause.")

PRESET = ChoiceColumn(
    "preset",
    _("Price clause"),
    aliases=["clause", "perskaičiavimo sąlyga", "indeksavimo sąlyga", "klauzula waloryzacyjna"],
    required=False,
    choices=[
        *((key, preset.title) for key, preset in PRESETS.items()),
        (NO_CLAUSE, _("No price clause")),
    ],
    spellings={
        **{
            spelling: key
            for rule in KINDS.values()
            for key, usual in rule.presets.items()
            for spelling in usual.spellings
        },
        **dict.fromkeys(["no", "ne", "nėra", "nie", "brak"], NO_CLAUSE),
    },
    example=DEFAULT_PRESET,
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
    return column(COLUMNS[name], **changes)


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
    TextColumn(
        "series",
        _("Series"),
        aliases=["index", "indeksas", "kainų indeksas", "wskaźnik"],
        required=False,
        help=_("The code of a series, such as lt-hicp, lt-cpi or lt-cpi-annual."),
    ),
    *map(_term_column, COLUMNS),
]
