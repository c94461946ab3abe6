from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class AlertsConfig(AppConfig):
    name = "core.alerts"
    verbose_name = _("Alerts")

    def ready(self) -> None:
        from core.alerts.clock import sync_alerts
        from core.jobs.clock import doubt_changed

        doubt_changed.connect(sync_alerts)
