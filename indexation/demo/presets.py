from core.demonstration import DEMO_PARTS, Demo, DemoPart
from indexation import services
from indexation.models import Clause, SavedPreset


def _build(demo: Demo) -> None:
    if not SavedPreset.objects.filter(organisation=demo.organisation).exists():
        usual = Clause.objects.filter(organisation=demo.organisation).earliest("pk")
        services.save_preset(name="Our services contracts", clause=usual, by=demo.officer)


DEMO_PARTS.add("clause-presets", DemoPart(_build, order=35))
