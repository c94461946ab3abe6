from series.models.feed import Evidence, Feed, Outcome, Publisher, Pull
from series.models.figure import NO_BASE, Entry, HeldFigure, Source, StoredFigure
from series.models.series import Frequency, Kind, Market, Series

__all__ = [
    "NO_BASE",
    "Entry",
    "Evidence",
    "Feed",
    "Frequency",
    "HeldFigure",
    "Kind",
    "Market",
    "Outcome",
    "Publisher",
    "Pull",
    "Series",
    "Source",
    "StoredFigure",
]
