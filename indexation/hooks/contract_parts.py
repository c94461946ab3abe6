from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from contracts.selectors.domains import DOMAINS, PANELS, Domain, Panel, Settling
from indexation.rules.formula.terms import AppliesTo
from indexation.rules.kinds import KINDS
from indexation.rules.terms import RatesApplyTo
from indexation.selectors.scope import accepted_elsewhere, cost_groups
from indexation.selectors.settlements import asked_of, said_of
from indexation.services.certificates import follow_contract
from indexation.services.deciding import DOMAIN, amendment_reversed
from indexation.services.requests import discard_untouched
from indexation.services.settlements import amendment_typed, typed_amendment_reversed
from indexation.views import certificates, contract_panels

DOMAINS.add(
    DOMAIN,
    Domain(
        governs=Q(clause__isnull=False),
        set_up=(_("Add the price clause"), "indexation:clause"),
        importer=(_("Import a register"), "register"),
        priced_on_delivery=Q(
            clause__kind__in=[key for key, rule in KINDS.items() if rule.always_on_delivery]
        )
        | Q(clause__applies_to=RatesApplyTo.DELIVERIES.value)
        | Q(clause__own_terms__applies_to=RatesApplyTo.DELIVERIES.value),
        paid_by_certificate=Q(clause__own_terms__applies_to=AppliesTo.PAYMENTS.value),
        groups=cost_groups,
        amendment_url=lambda amendment: amendment.recalculation.get_absolute_url(),
        amendment_steps=lambda amendment: amendment.recalculation.result.steps,
        on_reversal=amendment_reversed,
        on_deletion=discard_untouched,
        accepted_elsewhere=accepted_elsewhere,
        on_change=follow_contract,
        settling=Settling(
            asks=asked_of,
            on_amendment=amendment_typed,
            on_reversal=typed_amendment_reversed,
            said_of=said_of,
        ),
    ),
)

PANELS.add("verdict", Panel("indexation/contract_verdict.html", contract_panels.verdict, 10))
PANELS.add("certificates", Panel("indexation/certificates/panel.html", certificates.panel, 11))
PANELS.add("reviews", Panel("indexation/contract_reviews.html", contract_panels.reviews, 49))
PANELS.add("requests", Panel("indexation/contract_requests.html", contract_panels.requests, 50))
PANELS.add("clause", Panel("indexation/contract_clause.html", contract_panels.clause, 51))
