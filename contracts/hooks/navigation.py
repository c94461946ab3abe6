from django.utils.translation import gettext_lazy as _

from core.navigation import LINKS, Link

LINKS.add("contracts", Link(_("All contracts"), "contracts:contracts", "contracts", 10))
LINKS.add("amendments", Link(_("Amendments"), "contracts:amendments", "contracts", 60))
LINKS.add("orders", Link(_("Orders and deliveries"), "contracts:orders", "contracts", 61))
LINKS.add("parties", Link(_("Parties"), "contracts:parties", "contracts", 62))
