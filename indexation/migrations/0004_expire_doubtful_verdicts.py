"""Has the next check work out the verdicts that a typed amendment or a small rate bears on."""

from datetime import date
from typing import Any

from django.db import migrations
from django.db.models import F, Q
from django.db.models.functions import Round


def expire(apps: Any, schema_editor: object) -> None:
    typed = apps.get_model("contracts", "Amendment").objects.filter(domain="", reversal=None)
    fine = apps.get_model("contracts", "Rate").objects.exclude(amount=Round(F("amount"), 2))
    apps.get_model("indexation", "Verdict").objects.filter(
        Q(contract__in=typed.values("contract")) | Q(contract__in=fine.values("item__contract"))
    ).update(holds_until=date(1990, 1, 1))


class Migration(migrations.Migration):
    dependencies = [("indexation", "0003_settlements_and_own_decimals")]

    operations = [migrations.RunPython(expire, migrations.RunPython.noop)]
