"""What the log keeps of this app's records."""

from core.changes.tracking import track
from series.models import Feed, HeldFigure, Series

track(Series, named_by=["code"])
track(
    Feed,
    subject="series",
    derived=["family", "asked_through", "gaps_asked_on", "is_sought"],
    named_by=["publisher", "dataset"],
)
track(HeldFigure, subject="series", only=["state"], named_by=["series", "period"])
