from datetime import date
from decimal import Decimal

import pytest

from core.upserts import upsert
from indexation.models import Verdict

AWKWARD = {
    "reasons": ['a "quoted" \\ %s', "ąčę'; --"],
    "measured_percent": Decimal("-99999999999.9999"),
    "move_percent": Decimal("1E+2"),
    "yearly_amount": Decimal("9999999999999.99"),
    "start_month": None,
    "holds_until": date(1990, 1, 1),
    "priced_from": "",
}


@pytest.mark.parametrize("stored", [True, False])
def test_a_verdict_comes_back_as_it_was_written(contract, stored):
    verdict = Verdict.objects.get(contract=contract)
    if not stored:
        Verdict.objects.all().delete()
    verdict.pk = None
    vars(verdict).update(AWKWARD)
    upsert([verdict], unique="contract", update=list(AWKWARD))
    assert list(Verdict.objects.values("pk", *AWKWARD)) == [{"pk": verdict.pk, **AWKWARD}]
