import pytest

from core.imports.importer import IMPORTERS
from tests.support.sample_importer import PeopleImporter


@pytest.fixture(autouse=True)
def _people_importer(monkeypatch):
    monkeypatch.setitem(IMPORTERS._all(), PeopleImporter.key, PeopleImporter)
