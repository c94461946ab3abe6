from typing import Any

from config.settings.environment import RATEBOOK_HOME as RATEBOOK_HOME
from config.settings.environment import env


def _database() -> dict[str, Any]:
    database: dict[str, Any] = (
        env.db_url("DATABASE_URL")
        if env.str("DATABASE_URL", "")
        else {"ENGINE": "django.db.backends.sqlite3", "NAME": RATEBOOK_HOME / "ratebook.sqlite3"}
    )
    if database["ENGINE"].endswith("sqlite3"):
        # SQLite ignores select_for_update. IMMEDIATE takes the write lock when a transaction
        # starts, so writers queue instead of failing halfway.
        database["OPTIONS"] = {
            "transaction_mode": "IMMEDIATE",
            "timeout": 60,
            "init_command": "PRAGMA journal_mode=WAL;",
        }
    else:
        database |= {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}
    return database


DATABASES = {"default": _database()}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# No URL serves this folder: a view checks access and then sends the file.
MEDIA_ROOT = RATEBOOK_HOME / "files"
STORAGES = {
    "default": {"BACKEND": "core.storage.WholeFileStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
FILE_UPLOAD_HANDLERS = [
    "django.core.files.uploadhandler.MemoryFileUploadHandler",
    "core.storage.WholeUploadHandler",
]
# With less room than this, /healthz calls the disk full.
RATEBOOK_LEAST_FREE_MB = env.int("RATEBOOK_LEAST_FREE_MB", 100)
