"""The reference folder beside the checkout: real figures and expected results."""

import io
import json
import tempfile
from decimal import Decimal, InvalidOperation
from pathlib import Path

import pytest
from django.core.management import call_command

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
NO_SHARED = "the reference folder ../shared is not here"


def shared(name):
    """The path of a reference file. Skips the test where the folder is absent."""
    if not SHARED.is_dir():
        pytest.skip(NO_SHARED)
    return SHARED / name


def cases(name):
    """The cases of one file, for `pytest.mark.parametrize`."""
    if not SHARED.is_dir():
        return [pytest.param(None, marks=pytest.mark.skip(NO_SHARED))]
    loaded = json.loads((SHARED / "cases" / name).read_text())
    return [pytest.param(case, id=case["name"]) for case in loaded]


def calculate(kind, request):
    """Run the `calculate` command."""
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(request, file)
        file.flush()
        call_command("calculate", kind, file.name, stdout=(out := io.StringIO()))
    return json.loads(out.getvalue())


def _comparable(value):
    if isinstance(value, dict):
        return {key: _comparable(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_comparable(item) for item in value]
    try:
        return Decimal(value) if isinstance(value, str) else value
    except InvalidOperation:
        return value


def assert_has(result, expected):
    """Every expected key is in the result with that value. Numbers compare as decimals."""
    assert _comparable({key: result.get(key) for key in expected}) == _comparable(expected)
