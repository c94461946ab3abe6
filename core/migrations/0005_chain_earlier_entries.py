from typing import Any

from django.db import migrations

from core.history.hashing import link
from core.history.words import finding_aids

BATCH = 2000


def chain_earlier_entries(apps: Any, schema_editor: Any) -> None:
    entries, heads = (
        apps.get_model("core", "Event").objects,
        apps.get_model("core", "LogHead").objects,
    )
    for owner in apps.get_model("core", "Organisation").objects.order_by("pk"):
        head, _new = heads.get_or_create(organisation=owner)
        waiting = entries.filter(organisation=owner, position=None).order_by("pk")
        while batch := list(waiting[:BATCH]):
            for entry in batch:
                vars(entry).update(finding_aids(entry.values, entry.changes))
            with schema_editor.connection.cursor() as cursor:
                cursor.executemany(
                    "UPDATE core_event SET words = %s, marks = %s WHERE id = %s",
                    [(entry.words, entry.marks, entry.pk) for entry in batch],
                )
            link(head, batch)


class Migration(migrations.Migration):
    dependencies = [("core", "0004_log_values_and_chain")]

    operations = [migrations.RunPython(chain_earlier_entries, migrations.RunPython.noop)]
