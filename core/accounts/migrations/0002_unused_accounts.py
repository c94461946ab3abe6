from typing import Any

from django.db import migrations


def mark(apps: Any, schema_editor: Any) -> None:
    """An account that nobody has used has no password of its owner's choosing."""
    users = apps.get_model("core", "User").objects
    unused = users.filter(last_login=None, tokens=None, organisation__is_demo=False)
    unused.update(awaits_owner=True)


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("api", "0001_initial"),
        ("core", "0003_account_states"),
    ]
    operations = [migrations.RunPython(mark, migrations.RunPython.noop)]
