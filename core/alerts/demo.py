from core.alerts.selectors import subscription_of
from core.demonstration import DEMO_PARTS, Demo, DemoPart
from core.jobs.execution import run_now
from core.jobs.models import Run
from core.jobs.registry import checks


def _build(demo: Demo) -> None:
    """The real checks raise the demo's alerts, so that its first page is not empty."""
    subscription_of(demo.officer)
    for name in checks():
        if not Run.objects.filter(job=name, on=demo.today).exists():
            run_now(name, on=demo.today)


DEMO_PARTS.add("alerts", DemoPart(_build, order=95))
