import json
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Annotated

import pytest

from core.approvals import arguments
from core.codec import IfAbsent
from core.dates import Month
from core.models import Role, User
from core.steps import Step
from series.rules.observations import Observation


@dataclass
class Fee:
    amount: Decimal
    days: Annotated[int, IfAbsent(0)] = 30


def again(given, drafts=()):
    return arguments.load(json.loads(json.dumps(arguments.dump(given, drafts))))


def test_arguments_come_back_with_their_types_and_decimals():
    given = {
        "rates": {7: Decimal("0.0420")},
        "days": (date(2024, 2, 29), datetime(2024, 2, 29, 12, tzinfo=UTC)),
        "role": Role.OFFICER,
        "month": Month(2024, 2),
        "figures": [Observation(Month(2024, 2), Decimal("0.0420"), 2015, date(2024, 3, 8))],
        "plain": [None, True, 3, "0.10", frozenset({"a"})],
    }
    assert repr(again(given)) == repr(given)


def test_a_dataclass_is_written_by_the_codec_with_its_defaults():
    assert arguments.dump({"fee": Fee(Decimal("1.50"))})["fee"]["value"] == {
        "amount": "1.50",
        "days": 30,
    }


def tagged(path, **fields):
    return {"type": "record", "class": path, "fields": fields}


def test_an_earlier_proposal_opens_under_its_old_class_path():
    month = tagged("core.dates.Month", year=2024, month=2)
    stored = {
        "figure": tagged(
            "series.observations.Observation",
            period=month,
            value={"type": "number", "text": "0.0420"},
            base=2015,
            published_on={"type": "day", "text": "2024-03-08"},
        ),
        "step": tagged(
            "core.steps.Step", code="a", values={"type": "mapping", "items": [["month", month]]}
        ),
    }
    assert repr(arguments.load(stored)) == repr(
        {
            "figure": Observation(Month(2024, 2), Decimal("0.0420"), 2015, date(2024, 3, 8)),
            "step": Step("a", {"month": Month(2024, 2)}),
        }
    )


def test_a_field_newer_than_the_proposal_is_read_as_it_was_meant(monkeypatch):
    monkeypatch.setattr(arguments, "import_string", lambda path: Fee)
    stored = {
        "earlier": tagged("Fee", amount={"type": "number", "text": "1.50"}),
        "later": {"type": "dataclass", "class": "Fee", "value": {"amount": "1.50"}},
    }
    assert list(arguments.load(stored).values()) == [Fee(Decimal("1.50"), 0)] * 2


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
