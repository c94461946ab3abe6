"""Settings of the processes that tests start: the product's, plus apps of the test's own."""

import gc
import os

from config.settings import *  # noqa: F403
from config.settings import INSTALLED_APPS

# As in tests/settings.py.
gc.set_threshold(50_000)

INSTALLED_APPS = [*INSTALLED_APPS, *os.environ.get("TEST_APPS", "").split()]
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
