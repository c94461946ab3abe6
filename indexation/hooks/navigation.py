from django.utils.translation import gettext_lazy as _

from core.navigation import LINKS, PANELS, Link, Panel
from indexation.views import home_panels

LINKS.add("verdicts", Link(_("Verdicts"), "indexation:verdicts", "contracts", 20))
LINKS.add("requests", Link(_("Recalculation requests"), "indexation:requests", "contracts", 21))
LINKS.add(
    "certificates", Link(_("Payment certificates"), "indexation:certificates", "contracts", 21)
)
LINKS.add("calculator", Link(_("Price calculator"), "indexation:calculator", "contracts", 22))
LINKS.add("presets", Link(_("Clause presets"), "indexation:presets", "contracts", 23))
LINKS.add("portfolio", Link(_("What can be claimed"), "indexation:portfolio", "contracts", 30))

PANELS.add("first-steps", Panel("indexation/home_first_steps.html", home_panels.first_steps, 5))
PANELS.add("outlook", Panel("indexation/home_outlook.html", home_panels.outlook, 10))
PANELS.add("waiting", Panel("indexation/home_waiting.html", home_panels.waiting, 11))
