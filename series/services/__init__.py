from series.rules.observations import Observation
from series.services.own import change_series, create_series
from series.services.store import store_figures, withdraw_figure

__all__ = ["Observation", "change_series", "create_series", "store_figures", "withdraw_figure"]
