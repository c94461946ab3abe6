import gc
import os
import shutil
from contextlib import ExitStack

import pytest
from django.db import connection
from django.utils import translation
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from core.models import Organisation, Role
from tests.support import builds, databases, kinds
from tests.support.demo import demo, site_map  # noqa: F401
from tests.support.people import make_user
from tests.support.processes import processes  # noqa: F401

# Playwright's synchronous API keeps an event loop running in the test's thread.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"

hypothesis_settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
hypothesis_settings.load_profile("seeded")


def pytest_configure(config):
    if not hasattr(config, "workerinput"):
        run = ExitStack()
        config.add_cleanup(run.close)
        run.enter_context(builds.new_folder())
        run.callback(databases.drop_template)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        for marker in kinds.markers_of(item):
            item.add_marker(marker)


def pytest_collection_finish():
    """Spare the garbage collector the modules and tests, which last the whole run."""
    gc.freeze()


def pytest_runtest_setup(item):
    if item.get_closest_marker("postgres") and connection.vendor != "postgresql":
        pytest.skip("needs DATABASE_URL to point at PostgreSQL")
    if item.get_closest_marker("sqlite") and connection.vendor != "sqlite":
        pytest.skip("runs only on SQLite")
    for marker in item.iter_markers("program"):
        if not shutil.which(marker.args[0]):
            pytest.skip(f"{marker.args[0]} is not installed")


@pytest.fixture(scope="session")
def django_db_setup(django_test_environment):
    with databases.migrated_copy():
        yield


@pytest.fixture(autouse=True)
def _english():
    with translation.override("en"):
        yield


@pytest.fixture
def organisation(db):
    return Organisation.objects.get_or_create(name="Test buyer")[0]


@pytest.fixture
def viewer(organisation):
    return make_user(Role.VIEWER, organisation, "viewer")


@pytest.fixture
def officer(organisation):
    return make_user(Role.OFFICER, organisation, "officer")


@pytest.fixture
def approver(organisation):
    return make_user(Role.APPROVER, organisation, "approver")


@pytest.fixture
def administrator(organisation):
    return make_user(Role.ADMINISTRATOR, organisation, "administrator")


@pytest.fixture
def site_administrator(organisation):
    return make_user(Role.ADMINISTRATOR, organisation, "site-administrator", is_superuser=True)


@pytest.fixture
def outsider(db):
    """The administrator of another organisation."""
    other = Organisation.objects.create(name="Another organisation")
    return make_user(Role.ADMINISTRATOR, other, "outsider")
