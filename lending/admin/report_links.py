from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from lending.selectors.extensions import DESK_LINKS, DeskLink

_TITLES = {
    "portfolio": _("Portfolio"),
    "arrears": _("Arrears by age"),
    "cash_flow": _("Expected cash flow"),
    "benchmark_shift": _("Effect of a benchmark shift"),
}

for _order, (_name, _title) in enumerate(_TITLES.items(), start=60):
    DESK_LINKS.add(_name, DeskLink(_title, reverse_lazy(f"admin:lending_report_{_name}"), _order))
