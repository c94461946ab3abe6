import json
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from core.approvals import arguments
from core.dates import Month
from core.models import Role, User
from core.steps import Step


def again(given, drafts=()):
    return arguments.load(json.loads(json.dumps(arguments.dump(given, drafts))))


def test_arguments_come_back_with_their_types_and_decimals():
    given = {
        "rates": {7: Decimal("0.0420")},
        "days": (date(2024, 2, 29), datetime(2024, 2, 29, 12, tzinfo=UTC)),
        "role": Role.OFFICER,
        "step": Step("a", {"month": Month(2024, 2)}),
        "plain": [None, True, 3, "0.10", frozenset({"a"})],
    }
    assert repr(again(given)) == repr(given)


def test_a_float_is_refused():
    with pytest.raises(TypeError, match="float"):
        arguments.dump({"amount": 0.1})


def test_a_row_is_read_afresh_and_a_draft_keeps_its_edits_but_no_password(officer):
    officer.role = Role.APPROVER
    officer.set_password("something else entirely")
    stored = arguments.dump({"row": officer, "draft": officer}, drafts=["draft"])
    User.objects.filter(pk=officer.pk).update(first_name="Changed")
    loaded = arguments.load(stored)
    assert (loaded["row"].role, loaded["draft"].role) == (Role.OFFICER, Role.APPROVER)
    assert loaded["row"].first_name == loaded["draft"].first_name == "Changed"
    assert officer.password not in json.dumps(stored)
