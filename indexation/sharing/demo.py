from core.demonstration import DEMO_PARTS, Demo, DemoPart
from indexation.models import Recalculation, Status
from indexation.sharing.selectors import live_link
from indexation.sharing.services import share


def _build(demo: Demo) -> None:
    signed = Recalculation.objects.filter(organisation=demo.organisation, status=Status.AGREED)
    request = signed.order_by("pk").first()
    if request and not live_link(request):
        share(request=request, by=demo.officer)


DEMO_PARTS.add("shared-links", DemoPart(_build, order=70))
