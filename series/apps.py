from typing import Any

from django.apps import AppConfig
from django.db import connections
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


def _define_official_series(sender: AppConfig, using: str, **kwargs: Any) -> None:
    from series.services.official import define_official_series

    tables = connections[using].introspection.table_names()
    if all(model._meta.db_table in tables for model in sender.get_models()):
        define_official_series()


class SeriesConfig(AppConfig):
    name = "series"
    verbose_name = _("Published figures")

    def ready(self) -> None:
        post_migrate.connect(_define_official_series, sender=self)
