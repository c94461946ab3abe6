"""Which tests are slow and which use a database, told from where they lie and what they ask for."""

from tests.support.shared import ROOT

SLOW_FOLDERS = [ROOT / "tests" / name for name in ("browser", "install", "walks")]
SLOW_FIXTURES = {"processes", "live_server"}
DATABASE_FIXTURES = {"db", "transactional_db", "live_server"}


def is_slow(item):
    return bool(
        any(item.path.is_relative_to(folder) for folder in SLOW_FOLDERS)
        or SLOW_FIXTURES & set(item.fixturenames)
        or item.get_closest_marker("program")
    )


def uses_database(item):
    return bool(
        DATABASE_FIXTURES & set(item.fixturenames)
        or item.get_closest_marker("django_db")
        or item.get_closest_marker("postgres")
    )
