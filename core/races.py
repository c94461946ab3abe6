"""The database's ways of saying that somebody else's write got in the way."""

import sqlite3
from collections.abc import Callable
from typing import Any

from django.db import DatabaseError, IntegrityError, transaction
from django.db.models import Model
from django.utils.translation import gettext as _

UNIQUE_VIOLATION, _DEADLOCK = "23505", "40P01"


def is_lost(error: BaseException) -> bool:
    """Whether a unique value was taken meanwhile, or two writers waited for each other."""
    cause = error.__cause__ if isinstance(error, DatabaseError) else None
    if getattr(cause, "sqlite_errorcode", None) == sqlite3.SQLITE_CONSTRAINT_UNIQUE:
        return True
    return getattr(cause, "sqlstate", None) in (UNIQUE_VIOLATION, _DEADLOCK)


def save_checked(row: Model, check: Callable[[], object], **options: Any) -> None:
    """Check and save. A twin that was saved in between is refused by `check` too."""
    check()
    try:
        with transaction.atomic():
            row.save(**options)
    except IntegrityError:
        check()
        raise


def message() -> str:
    return _(
        "Nothing was saved. Somebody else was saving the same record, or one with the same "
        "number, code or name. Check what is there now, and try again."
    )
