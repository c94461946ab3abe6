"""`make bench`: runs each module of this folder that has a `run`, in a process of its own.

Name modules to run only those: `make bench ARGS="schedule"`. A benchmark gets an empty, migrated
database: on PostgreSQL when DATABASE_URL is set, else on SQLite.
"""

import argparse
import importlib
import os
import re
import subprocess
import sys
from pathlib import Path

import django


def names():
    files = sorted(Path(__file__).parent.glob("[a-z]*.py"))
    return [file.stem for file in files if re.search(r"^def run\(", file.read_text(), re.M)]


def run_here(name, size):
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from django.db import connection
    from django.test.utils import setup_databases, teardown_databases

    databases = setup_databases(verbosity=0, interactive=False, serialized_aliases=())
    try:
        print(f"\n== {name} ({connection.display_name}) ==", flush=True)
        importlib.import_module(f"tests.benchmarks.{name}").run(size)
    finally:
        teardown_databases(databases, verbosity=0)


def main():
    parser = argparse.ArgumentParser(prog="make bench", description=__doc__)
    parser.add_argument("names", nargs="*", help=", ".join(names()))
    parser.add_argument("--size", type=int, default=100_000, help="rows in the large portfolio")
    options = parser.parse_args()
    if unknown := set(options.names) - set(names()):
        parser.error(f"no such benchmark: {', '.join(sorted(unknown))}")
    if len(options.names) == 1:
        return run_here(options.names[0], options.size)
    command = [sys.executable, "-m", "tests.benchmarks", f"--size={options.size}"]
    return max(subprocess.call([*command, name]) for name in options.names or names())


if __name__ == "__main__":
    sys.exit(main())
