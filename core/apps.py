from pathlib import Path

from django.apps import AppConfig
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from core.translations.compiling import compile_outdated


class CoreConfig(AppConfig):
    name = "core"
    verbose_name = _("Organisation")

    def ready(self) -> None:
        for folder in settings.LOCALE_PATHS:
            compile_outdated(Path(folder))
