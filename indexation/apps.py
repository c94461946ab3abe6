from django.apps import AppConfig
from django.db.models.signals import post_save, pre_delete
from django.utils.translation import gettext_lazy as _


class IndexationConfig(AppConfig):
    name = "indexation"
    verbose_name = _("Indexation")

    def ready(self) -> None:
        from indexation.services.request_alerts import request_saved
        from indexation.services.verdict_alerts import contract_deleted
        from indexation.services.verdicts import contract_saved, request_moved

        post_save.connect(contract_saved, sender="contracts.Contract")
        pre_delete.connect(contract_deleted, sender="contracts.Contract")
        post_save.connect(request_saved, sender="indexation.Recalculation")
        post_save.connect(request_moved, sender="indexation.Recalculation")
