from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.files.base import ContentFile
from django.db import connection

from core.imports import progress, services
from core.imports.models import Import
from core.imports.running import run_import
from core.jobs.execution import run_pending
from core.models import Event
from tests.support.sample_importer import PeopleImporter, imported

PEOPLE = {f"person-{number}": str(number) for number in range(20)}
FILE = "\n".join(["Login,Share", *map(",".join, PEOPLE.items())]).encode()
CELERY = pytest.param("worker", marks=[pytest.mark.postgres, pytest.mark.program("redis-server")])


@pytest.mark.parametrize("runner", ["serve", CELERY])
def test_an_import_killed_midway_leaves_nothing_and_is_then_done_once(
    processes, officer, monkeypatch, runner
):
    monkeypatch.setattr(PeopleImporter, "quick_bytes", 0)
    upload = services.upload_file(kind="people", file=ContentFile(FILE, "p.csv"), by=officer)
    run_pending()
    upload = services.confirm(upload=upload, by=officer)
    processes.env |= {"TEST_APPS": "tests.support.stalling_app", "STALL": "yes"}
    if runner == "worker":
        processes.redis()
        processes.beat()
    doomed = getattr(processes, runner)()
    processes.wait_for(lambda: progress.of(upload) == (4, 20))
    doomed.kill()
    assert (Import.objects.get().state, imported()) == ("importing", {})

    del processes.env["STALL"]
    getattr(processes, runner)()
    done = processes.wait_for(Import.objects.filter(state="done").first)
    assert (done.added, done.already_there, imported()) == (20, 0, PEOPLE)
    assert Event.objects.filter(code="imports.done").count() == 1


def test_one_file_imported_twice_at_once_adds_its_rows_once(transactional_db, officer):
    def added(_turn):
        try:
            return run_import("people", FILE, by=officer).added
        finally:
            connection.close()

    with ThreadPoolExecutor() as pool:
        assert sorted(pool.map(added, range(2))) == [0, 20]
