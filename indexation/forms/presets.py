from core.forms import ScopedForm, fields_of
from indexation.models import SavedPreset


class PresetNameForm(ScopedForm):
    name = fields_of(SavedPreset, "name")["name"]
