import pytest

from core.jobs.registry import JOBS, TASKS
from core.models import User
from tests.support.sample_jobs import register_kind


@pytest.fixture
def jobs(db, monkeypatch):
    """The registry of jobs, emptied for the test to fill."""
    register_kind(monkeypatch)
    JOBS._all()
    monkeypatch.setattr(JOBS, "_items", {})
    return JOBS


@pytest.fixture
def tasks(db, monkeypatch):
    TASKS._all()
    monkeypatch.setattr(TASKS, "_items", {})
    return TASKS


@pytest.fixture
def named_users(organisation):
    return User.objects.bulk_create(
        User(username=f"user-{n}", last_name=f"Name {n}", organisation=organisation)
        for n in range(10)
    )
