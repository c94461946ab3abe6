"""The columns that a register adds to each contract: its price clause and its history."""

from django.utils.translation import gettext_lazy as _

from core.tables import (
    ChoiceColumn,
    Column,
    DayColumn,
    IntegerColumn,
    MonthColumn,
    PercentColumn,
    TextColumn,
    YesNoColumn,
)
from indexation.rules import limits
from indexation.selectors.presets import PRESETS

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
        **dict.fromkeys(["indeksų santykis", "stosunek wskaźników"], "index-ratio"),
        **dict.fromkeys(["infliacijos perviršis", "nadwyżka inflacji"], "inflation-excess"),
        **dict.fromkeys(["no", "ne", "nėra", "nie", "brak"], NO_CLAUSE),
    },
    example="index-ratio",
)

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
    PercentColumn(
        "threshold_percent",
        _("Threshold, %"),
        aliases=["threshold", "riba", "slenkstis", "próg"],
        required=False,
        places=4,
        minimum=0,
        maximum=limits.MOST_THRESHOLD,
        help=_AS_PRESET,
    ),
    YesNoColumn(
        "threshold_inclusive",
        _("Reaching the threshold is enough"),
        required=False,
        help=_AS_PRESET,
    ),
    *(
        IntegerColumn(key, label, required=False, minimum=least, maximum=most, help=_AS_PRESET)
        for key, label, least, most in (
            ("wait_months", _("Months before the first recalculation"), 0, limits.MOST_MONTHS),
            ("interval_months", _("Months between recalculations"), 0, limits.MOST_MONTHS),
            ("change_decimals", _("Decimals of the change"), 0, limits.MOST_DECIMALS),
            ("rate_decimals", _("Decimals of new rates"), 0, limits.MOST_DECIMALS),
            (
                "figure_month_number",
                _("Earliest figure: month of the contract"),
                1,
                limits.MOST_MONTHS,
            ),
        )
    ),
    MonthColumn(
        "start_month",
        _("Start month"),
        aliases=["bazinis mėnuo", "miesiąc bazowy"],
        required=False,
        help=_("Such as the month of the tender deadline. Empty: the month of conclusion."),
    ),
    *(
        PercentColumn(key, label, required=False, places=4, minimum=0, maximum=most)
        for key, label, most in (
            ("share_percent", _("Share of the change passed on, %"), 100),
            ("cap_percent", _("Cap on one recalculation, %"), limits.MOST_CAP),
        )
    ),
    YesNoColumn("from_current_rates", _("Start from the current rates"), required=False),
]
