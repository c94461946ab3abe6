from django.apps import AppConfig
from django.db.models.signals import post_save
from django.utils.translation import gettext_lazy as _


class IndexationConfig(AppConfig):
    name = "indexation"
    verbose_name = _("Indexation")

    def ready(self) -> None:
        from indexation.services.verdicts import contract_saved

        post_save.connect(contract_saved, sender="contracts.Contract")
