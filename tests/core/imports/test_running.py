import pytest
from django.core.exceptions import PermissionDenied

from core.imports.running import run_import
from core.tables import TableError
from tests.support.sample_importer import imported

FILE = b"Login;Share\na;1,5\nb;2\nc;3\n"


def test_importing_a_file_twice_adds_nothing(officer):
    first, second = (run_import("people", FILE, by=officer) for _ in range(2))
    assert (first.added, second.added, second.already_there) == (3, 0, 3)
    assert imported() == {"a": "1.5", "b": "2", "c": "3"}


def test_faults_are_named_by_row_and_column_and_nothing_is_saved(officer):
    with pytest.raises(TableError) as refusal:
        run_import("people", FILE + b"a;9\nd;x\n", by=officer)
    assert refusal.value.messages == [
        "Row 5, column “Share”: This login has another share.",
        "Row 6, column “Share”: “x” is not a number.",
    ]
    assert imported() == {}


def test_a_viewer_may_not_import(viewer):
    with pytest.raises(PermissionDenied):
        run_import("people", FILE, by=viewer)
