"""Returned payments that were passed over while the payment stands need a decision after all."""

import re
from decimal import Decimal
from typing import Any

from django.db import migrations
from django.db.models import Q


def is_paid(events: Any, line: Any) -> bool:
    for kind, amount, together in events.values_list("type", "amount", "together"):
        amounts = [Decimal(one["amount"]) for one in together if one["type"] == "payment"]
        if abs(line.amount) in [*amounts, amount if kind in ("payment", "repayment") else None]:
            return True
    return False


def reopen(apps: Any, schema_editor: Any) -> None:
    lines = apps.get_model("lending", "StatementLine").objects
    events = apps.get_model("lending", "FacilityEvent").objects.filter(status="booked")
    facilities = apps.get_model("lending", "Facility").objects
    known = facilities.values_list("organisation", "payment_reference", "pk")
    by_reference = {(owner, reference): pk for owner, reference, pk in known}
    goes_back = Q(statement__is_customers=False, amount__lt=0) | Q(
        statement__is_customers=True, amount__gt=0
    )
    returned = []
    for line in lines.filter(goes_back, why__in=["no_payment", "movement"]).iterator():
        text = f"{line.reference} {line.details}".upper()
        words = {*re.findall(r"\w+", text), *text.split(), "".join(line.reference.upper().split())}
        for groups in map(str.split, re.findall(r"RF ?[0-9]{2}(?: ?[0-9A-Z]{1,4}){1,6}", text)):
            words |= {"".join(groups[:count]) for count in range(1, len(groups) + 1)}
        quoted = {by_reference.get((line.organisation_id, word)) for word in words} - {None}
        if quoted and is_paid(events.filter(facility__in=quoted, on__lte=line.on), line):
            returned.append(line.pk)
    for pk in returned:
        lines.filter(pk=pk).update(state="waiting", why="returned", why_values={})


class Migration(migrations.Migration):
    dependencies = [("lending", "0003_readable_amounts")]

    operations = [migrations.RunPython(reopen, migrations.RunPython.noop)]
