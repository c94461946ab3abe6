"""Everything is configured by environment variables; docs/operations.md lists them."""

import django_stubs_ext

from config.settings.api import *  # noqa: F403
from config.settings.apps import *  # noqa: F403
from config.settings.jobs import *  # noqa: F403
from config.settings.logs import *  # noqa: F403
from config.settings.mail import *  # noqa: F403
from config.settings.pages import *  # noqa: F403
from config.settings.publishers import *  # noqa: F403
from config.settings.security import *  # noqa: F403
from config.settings.sign_in import *  # noqa: F403
from config.settings.storage import *  # noqa: F403

django_stubs_ext.monkeypatch()
