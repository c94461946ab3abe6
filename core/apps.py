from pathlib import Path

from django.apps import AppConfig
from django.conf import settings
from django.db.backends.signals import connection_created
from django.utils.translation import gettext_lazy as _

from core import planner
from core.translations.compiling import compile_outdated


class CoreConfig(AppConfig):
    name = "core"
    verbose_name = _("Organisation")

    def ready(self) -> None:
        connection_created.connect(planner.tune)
        for folder in settings.LOCALE_PATHS:
            compile_outdated(Path(folder))
