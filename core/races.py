"""The database's ways of saying that somebody else's write got in the way."""

import sqlite3

from django.db import DatabaseError
from django.utils.translation import gettext as _

_UNIQUE_VIOLATION, _DEADLOCK = "23505", "40P01"


def is_lost(error: BaseException) -> bool:
    """Whether a unique value was taken meanwhile, or two writers waited for each other."""
    cause = error.__cause__ if isinstance(error, DatabaseError) else None
    if getattr(cause, "sqlite_errorcode", None) == sqlite3.SQLITE_CONSTRAINT_UNIQUE:
        return True
    return getattr(cause, "sqlstate", None) in (_UNIQUE_VIOLATION, _DEADLOCK)


def message() -> str:
    return _(
        "Nothing was saved. Somebody else was saving the same record, or one with the same "
        "number, code or name. Check what is there now, and try again."
    )
