import pytest

from core.alerts import raising
from core.alerts.models import Alert
from core.models import User
from tests.support.sample_jobs import KIND, finding, register_kind


@pytest.fixture(autouse=True)
def _sample_kind(monkeypatch):
    register_kind(monkeypatch)


@pytest.fixture
def make_alert(officer):
    def make(about=officer, **changes):
        changes.setdefault("cause", str(Alert.objects.count()))
        raising.raise_once(User, [finding(about, **changes)])
        return Alert.objects.filter(kind=changes.get("kind", KIND)).latest("pk")

    return make


@pytest.fixture
def alert(make_alert):
    return make_alert()
