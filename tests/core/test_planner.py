import pytest
from django.db import connection

from contracts.models import Party
from core.imports.running import run_import

pytestmark = [pytest.mark.postgres, pytest.mark.django_db]


def fetched(database, query):
    with database.cursor() as cursor:
        cursor.execute(query)
        return cursor.fetchone()[0]


@pytest.mark.parametrize(("options", "cost"), [("", "1.1"), ("-c random_page_cost=3", "3")])
def test_only_a_built_in_default_is_replaced(options, cost):
    other = connection.copy()
    other.settings_dict["OPTIONS"] = {"options": options}
    try:
        assert fetched(other, "SHOW random_page_cost") == cost
    finally:
        other.close()


def test_the_planner_learns_of_a_large_imports_rows_while_it_runs(officer):
    table = Party._meta.db_table
    known = f"SELECT reltuples FROM pg_class WHERE relname = '{table}'"
    with connection.cursor() as cursor:
        cursor.execute(f"ANALYZE {table}")
    assert fetched(connection, known) == 0
    rows = "\n".join(["Name", *(f"Made-up firm {number}" for number in range(600))])
    run_import("parties", rows.encode(), by=officer)
    assert fetched(connection, known) >= 500
