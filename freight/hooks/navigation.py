from django.utils.translation import gettext_lazy as _

from core.navigation import LINKS, PANELS, Link, Panel
from freight.views import panels

LINKS.add("freight.schemes", Link(_("Freight schemes"), "freight:schemes", "freight", 10))
LINKS.add("freight.factors", Link(_("Monthly factors"), "freight:factors", "freight", 20))
LINKS.add("freight.tariffs", Link(_("Freight contracts"), "freight:tariffs", "freight", 30))
LINKS.add("freight.orders", Link(_("Transport orders"), "freight:orders", "freight", 40))
LINKS.add("freight.quote", Link(_("Freight quote"), "freight:quote", "freight", 50))
LINKS.add("freight.statements", Link(_("Freight statements"), "freight:statements", "freight", 60))
LINKS.add("freight.invoices", Link(_("Invoice checks"), "freight:invoices", "freight", 70))

PANELS.add("freight.first-steps", Panel("freight/home_first_steps.html", panels.first_steps, 6))
PANELS.add("freight", Panel("freight/home_panel.html", panels.home, 50))
