"""The markers that a test gets from where it lies and what it asks for."""

from tests.support.shared import ROOT

SLOW_FOLDERS = [ROOT / "tests" / name for name in ("browser", "install", "walks")]


def markers_of(item):
    asked = {*item.fixturenames, *(marker.name for marker in item.iter_markers())}
    in_slow_folder = any(item.path.is_relative_to(folder) for folder in SLOW_FOLDERS)
    if in_slow_folder or asked & {"processes", "live_server", "program"}:
        yield "slow"
    if asked & {"db", "transactional_db", "live_server", "django_db", "postgres"}:
        yield "database"
    # Processes meet through the database's locks, which differ.
    if "processes" in asked:
        yield "each_database"
