from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from contracts.selectors.domains import DOMAINS, PANELS, Domain, Panel
from freight.views import panels

DOMAINS.add(
    "freight",
    Domain(
        governs=Q(tariff__isnull=False),
        set_up=(_("Make it a freight contract"), "freight:set_tariff"),
        shows_rates_and_orders=False,
    ),
)

PANELS.add("freight.verdict", Panel("freight/contract_verdict.html", panels.contract_verdict, 20))
PANELS.add("freight.orders", Panel("freight/contract_orders.html", panels.contract_orders, 60))
