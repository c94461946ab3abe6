"""The `ratebook` command; `manage.py` is the same thing in a checkout."""

import io
import os
import sys

from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    if isinstance(sys.stdout, io.TextIOWrapper):  # a message never fails on the code page
        sys.stdout.reconfigure(errors="backslashreplace")
    execute_from_command_line(sys.argv)
