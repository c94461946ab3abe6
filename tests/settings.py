"""The product's settings in a scratch home. Of the outside, only DATABASE_URL is taken."""

import atexit
import gc
import os
import shutil
import tempfile

# At Python's own threshold, collecting garbage takes a quarter of the tests' time.
gc.set_threshold(50_000)

_home = tempfile.mkdtemp(prefix="ratebook-test-")
atexit.register(shutil.rmtree, _home, ignore_errors=True)
for _name in list(os.environ):
    if _name.startswith("RATEBOOK_") or _name in ("REDIS_URL", "EMAIL_URL"):
        del os.environ[_name]
os.environ["RATEBOOK_HOME"] = _home
os.environ["RATEBOOK_API_RATE"] = "1000000/minute"
# No test may reach a real publisher. One that wants replies starts a server of its own.
for _name in ("OSP", "EUROSTAT", "NBP", "ECB", "BUNDESBANK", "GUS"):
    os.environ[f"RATEBOOK_{_name}_URL"] = "disabled://publisher"

from config.settings import *  # noqa: E402, F403
from config.settings import DATABASES  # noqa: E402

# A file, not memory, so that threads and child processes share it; one name a test process.
_sqlite = DATABASES["default"]["ENGINE"].endswith("sqlite3")
DATABASES["default"]["TEST"] = {
    "NAME": f"{_home}/test.sqlite3" if _sqlite else f"test_ratebook_{os.getpid()}"
}
DATABASES["default"]["CONN_MAX_AGE"] = 0
if _sqlite:
    DATABASES["default"]["OPTIONS"]["init_command"] += "PRAGMA synchronous=OFF;"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Otherwise each test's client lists every static file. tests/install/ serves them as users do.
WHITENOISE_AUTOREFRESH = True
