"""An empty first reply used to count as the whole history. Such feeds ask for it again."""

from datetime import timedelta
from typing import Any

from django.db import migrations


def ask_again(apps: Any, schema_editor: Any) -> None:
    figures = apps.get_model("series", "StoredFigure").objects
    feeds = apps.get_model("series", "Feed").objects
    for feed in feeds.exclude(asked_through=None):
        own = {"series": feed.series_id}
        if feed.family:
            own = {"series__code": f"{feed.family}-eur", "series__organisation": None}
        soon_after = feed.starts_on + timedelta(days=31)
        if not figures.filter(**own, base=feed.base or 0, period__lte=soon_after).exists():
            feeds.filter(pk=feed.pk).update(asked_through=None)


class Migration(migrations.Migration):
    dependencies = [("series", "0003_waits_and_sought_feeds")]

    operations = [migrations.RunPython(ask_again, migrations.RunPython.noop)]
