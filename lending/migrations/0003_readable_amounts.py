"""SQLite stored amounts wider than their columns, and then could not read their tables."""

from decimal import Decimal
from typing import Any

from django.db import migrations
from django.db.models import F, FloatField, Q
from django.db.models.functions import Cast

MOST = Decimal("9999999999999.99")
MOST_PERCENT = Decimal("999999.999999")
POSITION = ("limit", "outstanding", "unused", "reserved", "unpaid", "next_payment")


def beyond(model: Any, name: str, most: Decimal) -> Any:
    return model.objects.filter(Q(**{f"{name}__gt": most}) | Q(**{f"{name}__lt": -most}))


def cap(model: Any, name: str, most: Decimal) -> None:
    model.objects.filter(**{f"{name}__gt": most}).update(**{name: most})
    model.objects.filter(**{f"{name}__lt": -most}).update(**{name: -most})


def split(model: Any) -> None:
    """Into rows that fit. The rows of one key are summed, so nothing that was posted is lost."""
    names = [one.attname for one in model._meta.concrete_fields if one.name not in ("id", "amount")]
    wide = beyond(model, "amount", MOST).annotate(whole=Cast("amount", FloatField()))
    for row in list(wide.values("pk", "whole", *names)):
        pk, whole = row.pop("pk"), round(Decimal(repr(row.pop("whole"))), 2)
        part = MOST.copy_sign(whole)
        count, rest = divmod(whole, part)
        first, *others = [part] * int(count) + ([rest] if rest else [])
        model.objects.filter(pk=pk).update(amount=first)
        model.objects.bulk_create((model(amount=one, **row) for one in others), batch_size=500)


def mend(apps: Any, schema_editor: Any) -> None:
    if schema_editor.connection.vendor != "sqlite":
        return
    facility, due, entry, fixing, line, statement = (
        apps.get_model("lending", name)
        for name in (
            *("Facility", "PostedDue", "JournalEntry", "PostedFixing"),
            *("StatementLine", "BankStatement"),
        )
    )
    capped = [
        *((facility, name, MOST, "pk") for name in POSITION),
        (facility, "rate_percent", MOST_PERCENT, "pk"),
        (fixing, "rate_percent", MOST_PERCENT, "facility"),
        (fixing, "benchmark_percent", MOST_PERCENT, "facility"),
    ]
    held = set()
    for model, name, most, key in capped:
        held.update(beyond(model, name, most).values_list(key, flat=True))
        cap(model, name, most)
    for model in (due, entry):
        held.update(beyond(model, "amount", MOST).values_list("facility", flat=True))
        split(model)
    for model, name in ((line, "amount"), (statement, "opening"), (statement, "closing")):
        cap(model, name, MOST)
    # The next close of day looks at each anew, and raises its alert.
    facility.objects.filter(pk__in=held).update(
        status="held",
        awaits_replay=True,
        next_close_on=F("posted_on"),
        snapshot=None,
        snapshot_on=None,
    )


class Migration(migrations.Migration):
    dependencies = [("lending", "0002_line_links")]

    operations = [migrations.RunPython(mend, migrations.RunPython.noop)]
