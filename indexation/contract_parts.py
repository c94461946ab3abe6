from django.db.models import Q

from contracts.domains import DOMAINS, Domain
from indexation.models import ClauseKind
from indexation.services.deciding import DOMAIN, amendment_reversed

DOMAINS.add(
    DOMAIN,
    Domain(
        governs=Q(clause__isnull=False),
        priced_on_delivery=Q(clause__kind=ClauseKind.INFLATION_EXCESS),
        on_reversal=amendment_reversed,
    ),
)
