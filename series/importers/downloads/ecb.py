"""The ECB's CSV download, which names its series in every row."""

from django.utils.translation import gettext as _

from core.tables import Source, Table, TableError, TextColumn
from series.importers.downloads.columns import period_column, value_column
from series.importers.downloads.target import (
    Download,
    Target,
    choose,
    find_headings,
    listed,
    with_values,
)
from series.models import Feed, Publisher


def read(source: Source, target: Target) -> Download | None:
    if not find_headings(source, lambda names: {"key", "time period", "obs value"} <= set(names)):
        return None
    keys = {row["key"] for row in Table(source, [TextColumn("key", "KEY")])}
    if code := target.official_code:
        # The ECB's EURIBOR series are monthly averages, which must never serve as fixings.
        feeds = Feed.objects.filter(series=target.series, publisher=Publisher.ECB)
        wanted = {feed.dataset.replace("/", ".") for feed in feeds}
        if not wanted.intersection(keys):
            text = _("This file holds the ECB's series %(found)s, which is not %(code)s.")
            raise TableError(text % {"found": ", ".join(sorted(keys)[:3]), "code": code})
        keys &= wanted
    columns = [TextColumn("key", "KEY"), period_column(target), value_column(target, blank=True)]
    rows = choose([row for row in Table(source, columns) if row["key"] in keys], ["key"], source)
    note = _("Read from the ECB's download: %(found)s.") % {"found": listed(rows, "key")}
    return Download(Publisher.ECB, with_values(rows), [note])
