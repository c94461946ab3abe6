from pathlib import Path

from django.apps import AppConfig
from django.conf import settings
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate, pre_migrate
from django.utils.translation import gettext_lazy as _

from core import planner
from core.registry import discover
from core.translations.compiling import compile_outdated


class CoreConfig(AppConfig):
    name = "core"
    verbose_name = _("Organisation")

    def ready(self) -> None:
        from core.backup import sequences
        from core.history import capture

        discover("hooks.history")
        capture.connect()
        pre_migrate.connect(sequences.remember, self)
        post_migrate.connect(sequences.put_back, self)
        connection_created.connect(planner.tune)
        for folder in settings.LOCALE_PATHS:
            compile_outdated(Path(folder))
