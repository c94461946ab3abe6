from django.urls import path

from indexation.views import presets

_PRESET = "presets/<int:savedpreset_id>"

urlpatterns = [
    path("presets/", presets.presets, name="presets"),
    path("clauses/<int:clause_id>/preset/", presets.new_preset, name="new_preset"),
    path(f"{_PRESET}/rename/", presets.rename_preset, name="rename_preset"),
    path(f"{_PRESET}/delete/", presets.delete_preset, name="delete_preset"),
]
