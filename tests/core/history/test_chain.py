"""The hash chain, and the command that checks it."""

import hashlib
import io
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC, datetime

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from core import events
from core.history import chain
from core.history.hashing import digest_of
from core.models import Event
from core.models.event import LogHead
from tests.support.racing import PATIENCE_SECONDS


def sql(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


def check_log(*arguments):
    call_command("check_log", *arguments, stdout=(output := io.StringIO()))
    return output.getvalue()


def note(organisation, name="x"):
    events.record(organisation, "core.added", by=None, name=name)


def note_many(organisation, count):
    entries = (events.entry(organisation, "core.added", by=None, name=n) for n in range(count))
    Event.objects.bulk_create(entries)


def places():
    return list(Event.objects.order_by("position").values_list("position", flat=True))


@pytest.fixture
def kept(organisation, tmp_path):
    """A log of five entries, and the file with its head."""
    note_many(organisation, 5)
    (tmp_path / "heads.txt").write_text(check_log())
    return tmp_path / "heads.txt"


def test_the_hash_is_of_the_documented_text():
    entry = Event(
        pk=7,
        organisation_id=1,
        subject_type="contracts.party",
        subject_id=3,
        code="core.added",
        values={"name": "Š", "count": 2},
        recorded_at=datetime(2024, 3, 5, 12, tzinfo=UTC),
        words="2 š",
    )
    text = (
        '["ab",4,7,1,"contracts.party",3,"core.added",null,"2024-03-05T12:00:00.000000+00:00",'
        '{"count":2,"name":"\\u0160"},[],"2 \\u0161",""]'
    )
    assert digest_of(entry, 4, "ab") == hashlib.sha256(text.encode()).hexdigest()


def test_a_log_that_has_grown_still_leads_to_the_kept_head(organisation, kept):
    last = Event.objects.first()
    assert kept.read_text() == f"{organisation.pk}:5:{last.digest}  Test buyer\n"
    note(organisation)
    assert check_log("--against", kept).startswith(f"{organisation.pk}:6:")


@pytest.mark.parametrize(
    ("statements", "fault"),
    [
        (
            ["""UPDATE core_event SET "values" = '{"name": "y"}' WHERE position = 2"""],
            "2 .* altered",
        ),
        (["UPDATE core_event SET changes = '[{}]' WHERE position = 5"], "5 .* altered"),
        (["UPDATE core_event SET words = '' WHERE position = 1"], "1 .* altered"),
        (["UPDATE core_event SET position = NULL WHERE position = 5"], "place 5 .* missing"),
        (["DELETE FROM core_event WHERE position = 1"], "place 1 .* missing"),
        (["DELETE FROM core_event WHERE position = 3"], "place 3 .* missing"),
        (["DELETE FROM core_event WHERE position > 3"], "places 4 to 5 .* missing"),
        (["DELETE FROM core_event"], "places 1 to 5 .* missing"),
        (["DELETE FROM core_event", "DELETE FROM core_loghead"], "head of the log is missing"),
        (["UPDATE core_loghead SET position = 3"], "moved back"),
    ],
)
def test_a_removed_or_altered_entry_is_named_even_after_more_work(
    organisation, kept, statements, fault
):
    for statement in statements:
        sql(statement)
    note(organisation)
    with pytest.raises(CommandError, match=f"Test buyer: .*{fault}"):
        check_log()


def test_a_log_that_was_chained_anew_is_found_out_by_the_kept_head(organisation, kept):
    sql("DELETE FROM core_event WHERE position = 2")
    sql("UPDATE core_event SET position = NULL")
    sql("UPDATE core_loghead SET position = 0, digest = ''")
    note(organisation)
    check_log()
    with pytest.raises(CommandError, match="kept at place 5"):
        check_log("--against", kept)


def test_a_file_without_heads_is_no_proof(kept):
    kept.write_text("")
    with pytest.raises(CommandError, match="holds no head"):
        check_log("--against", kept)


@pytest.mark.django_db(transaction=True)
def test_entries_join_on_commit_in_batches_and_rollbacks_leave_no_gap(organisation):
    note(organisation)
    with CaptureQueriesContext(connection) as queries, transaction.atomic():
        for _attempt in range(2):
            with suppress(ZeroDivisionError), transaction.atomic():
                note(organisation, "rolled back")
                raise ZeroDivisionError
            note_many(organisation, chain.BATCH)
    assert places() == list(range(1, 2 * chain.BATCH + 2))
    assert len(queries) < 60
    check_log()


def in_a_thread(work, *arguments):
    try:
        return work(*arguments)
    finally:
        connection.close()


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
def test_a_long_transaction_holds_no_other_writer_up(organisation):
    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        note(organisation, "begun first")
        pool.submit(in_a_thread, note, organisation, "ended first").result(PATIENCE_SECONDS)
        assert LogHead.objects.get().position == 1
    chained = Event.objects.order_by("position")
    assert [entry.values["name"] for entry in chained] == ["ended first", "begun first"]
    check_log()


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
def test_workers_that_write_at_once_make_one_chain_for_each_organisation(organisation, outsider):
    both, start = [organisation, outsider.organisation], threading.Barrier(4)

    def work(order):
        start.wait(PATIENCE_SECONDS)
        for _round in range(10):
            with transaction.atomic():
                for owner in both[::order]:
                    note_many(owner, 3)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(in_a_thread, [work] * 4, [1, -1, 1, -1]))
    assert not Event.objects.filter(position=None).exists()
    assert LogHead.objects.get(organisation=organisation).position == 120
    check_log()


@pytest.mark.sqlite
@pytest.mark.parametrize("nonsense", ["recorded_at = 'never'", "words = x'ff'"])
def test_an_entry_altered_to_a_value_of_another_type_is_named(kept, nonsense):
    sql(f"UPDATE core_event SET {nonsense} WHERE position = 3")
    with pytest.raises(CommandError, match="at place 3 of the chain, was altered"):
        check_log()
