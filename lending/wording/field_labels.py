"""What the log calls a facility's terms, and the conditions precedent."""

from django.utils.translation import gettext_lazy as _

from core.term_fields.labels import choices_of, translated
from core.terms import Choice, terms_of
from lending.models.labels import Labels
from lending.rules.terms import Interest, Successor, Terms

_DECLARED = {**terms_of(Successor), **terms_of(Interest), **terms_of(Terms)}

# With the fields of a rate, for wherever a facility's terms are listed one by one.
TERMS: Labels = {name: translated(declared.term.label) for name, declared in _DECLARED.items()}
CHOICES: dict[str, Labels] = {
    name: dict(choices_of(declared.type))
    for name, declared in _DECLARED.items()
    if issubclass(declared.type, Choice)
}

CONDITIONS: Labels = {
    "2.1.1": _("The agreement's own conditions for a payout are met"),
    "2.1.2": _("The credit documents have been received"),
    "2.1.3": _("There is no material breach, and this will cause none"),
    "2.1.4": _("The customer's finances have not worsened materially"),
    "2.1.5": _("The agreed security is in place"),
    "2.1.6": _("Charges are paid and nothing is overdue on the customer's other credits"),
    "2.1.7": _("The law gives the bank no ground to hold back"),
}
