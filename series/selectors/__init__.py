from series.models.nbp import quoting_unit as nbp_quoting_unit
from series.models.nbp import series_code as nbp_series_code
from series.selectors.figures import (
    current_figures,
    daily_values,
    last_figure,
    monthly_history,
    stored_bases,
)
from series.selectors.series import find_series, visible_series

__all__ = [
    "current_figures",
    "daily_values",
    "find_series",
    "last_figure",
    "monthly_history",
    "nbp_quoting_unit",
    "nbp_series_code",
    "stored_bases",
    "visible_series",
]
