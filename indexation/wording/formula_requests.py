"""What a request under a price formula says beyond the review's own working."""

from django.utils.translation import gettext_lazy as _

from core.sentences import Sentence, register
from indexation.rules.formula.codes import PREFIX

_SENTENCES: dict[str, Sentence] = {
    "series-needed": _("A contract's clause must follow a series. Typed figures give one review."),
    "tender-day-needed": _(
        "The clause counts from the tender deadline. Enter that day with the contract's details."
    ),
    "by-certificate": _(
        "This clause adjusts each payment certificate, so it takes no request for new rates."
    ),
    "next-figure": _("The clause is tested only when a new figure comes out."),
    "no-new-figure": _("The last recalculation has already counted the change up to %(month)s."),
    "added-later": _(
        "Some items were first priced after %(month)s, the first of them on %(on)s, yet they take "
        "the whole change since that month. If their rates already hold part of it, mark them as "
        "not indexed for this review."
    ),
    "first-rates-unsure": _(
        "The clause counts from the first rates, but no rate on record changes with the "
        "recalculation of %(signed_on)s. If these are already its new rates, enter the first ones "
        "too, or that change is counted twice."
    ),
    "rates-then-payments": _(
        "The rates have already been recalculated, and certificates would count the same change "
        "again. Reverse the amendment first."
    ),
    "reads-stretch-again": _(
        "Reading %(series)s for an earlier month would apply months that a signed amendment has "
        "already counted."
    ),
    "claim-ignores-cap": _("The claim fits the change without the cap of %(cap_percent)s."),
    "claim-ignores-total-cap": _(
        "The claim fits rates that pass the cap of %(cap_percent)s on all reviews together."
    ),
    "claim-ignores-floor": _("The claim leaves out the least change of %(floor_percent)s."),
    "claim-ignores-lateness": _("The claim leaves out what the clause says of a late supplier."),
    "claim-keeps-threshold": _(
        "The claim does not deduct the first %(from_percent)s, but only the part beyond it counts."
    ),
    "claim-deducts-threshold": _(
        "The claim deducts the threshold of %(threshold_percent)s, but the whole change counts."
    ),
    "claim-whole-change": _(
        "The claim fits the change itself, but the clause passes on another percentage."
    ),
    "claim-ignores-fixed-share": _(
        "The claim moves the whole price, but a share of %(fixed)s is fixed."
    ),
    "claim-chains-fixed-share": _(
        "The claim passes on a share of the change since %(month)s to the rates in force. The "
        "clause keeps a share of the first rates fixed, and always starts from them."
    ),
    "claim-chains": _(
        "The claim applies the change since %(month)s to the rates in force, but the clause always "
        "starts from the first rates."
    ),
    "claim-on-current-rates": _(
        "The claim multiplies the rates in force, but the clause multiplies the first rates."
    ),
    "claim-on-first-rates": _(
        "The claim multiplies the first rates, but the clause multiplies the rates in force."
    ),
    "claim-counts-twice": _(
        "The claim fits the whole change since %(month)s, part of which has already been applied."
    ),
    "claim-from-first": _(
        "The claim applies the whole change since %(month)s to the first rates, but the clause "
        "starts where the last review ended."
    ),
    "claim-ignores-groups": _(
        "The claim applies the main formula to all items, but each group follows its own."
    ),
    "claim-annual-figure": _(
        "The claim fits the published annual figure, but the clause multiplies the monthly ones."
    ),
    "claim-adds-relatives": _(
        "The claim adds up the monthly changes, but the clause multiplies them."
    ),
    "claim-points": _(
        "The claim fits the end index less the start index, but the clause divides one by the "
        "other."
    ),
}

register({PREFIX + code: text for code, text in _SENTENCES.items()})
