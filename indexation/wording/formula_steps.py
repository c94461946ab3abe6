"""The steps, warnings, refusals and readings of the price formula."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from core.sentences import Sentence, register
from indexation.rules.formula.codes import PREFIX

_TIMING: dict[str, Sentence] = {
    "wait": ngettext_lazy(
        "The wait of %(months)s month from %(since_on)s is over on %(first_on)s.",
        "The wait of %(months)s months from %(since_on)s is over on %(first_on)s.",
        "months",
    ),
    "interval": ngettext_lazy(
        "The last review dates from %(since_on)s. The next may come %(months)s month later, on "
        "%(first_on)s.",
        "The last review dates from %(since_on)s. The next may come %(months)s months later, on "
        "%(first_on)s.",
        "months",
    ),
    "scheduled": _("By the schedule, this review can be no earlier than %(first_on)s."),
    "too-early": _("A review on %(on)s is too early: the first day is %(first_on)s."),
    "no-reviews-left": _("No reviews are left: the contract allows %(most)s."),
    "end-before-start": _("The end month, %(end_month)s, is before the start, %(start_month)s."),
    "inside-interval": _(
        "The next review is not before %(first_on)s, so the percentage of %(last_on)s holds: "
        "%(percent)s."
    ),
    "late-frozen": _("The supplier was due to finish on %(due_on)s, so that day's factor holds."),
    "late-lower": _(
        "The supplier was due to finish on %(due_on)s. The factor was %(then)s then and is %(now)s "
        "now, so the lower holds: %(lower)s."
    ),
    "late-no-rise": _("The supplier was due to finish on %(due_on)s, so there is no rise."),
}

_FIGURES: dict[str, Sentence] = {
    "start-at-tender": _(
        "The contract was concluded over %(days)s days after the tender, so the start counts from "
        "the tender, on %(tender_on)s."
    ),
    "start-of-last": _("After the last review, the change runs from %(month)s."),
    "start-figure": _("%(series)s starts at %(value)s, for %(month)s."),
    "end-figure": _("%(series)s ends at %(value)s, for %(month)s."),
    "start-mean": _("%(series)s starts at %(value)s, the mean of %(first_month)s to %(month)s."),
    "end-mean": _("%(series)s ends at %(value)s, the mean of %(first_month)s to %(month)s."),
    "start-chained": _(
        "%(series)s compares each period with the one before. Its start, at %(month)s, counts as "
        "%(value)s."
    ),
    "end-chained": _("Multiplied up through %(month)s, %(series)s ends at %(value)s."),
    "not-out": _(
        "The figure of %(series)s for %(month)s is not published by then. It is expected on "
        "%(expected_on)s."
    ),
    "not-stored": _(
        "The figure of %(series)s for %(month)s was expected on %(expected_on)s and is not stored."
    ),
    "not-given": _("The figure of %(series)s for %(month)s is not among those given."),
    "no-common-base": _(
        "No stored base of %(series)s holds all that is needed from %(start_month)s to "
        "%(end_month)s."
    ),
}


def _term(values: Mapping[str, Any]) -> str:
    if values["term"] == values["ratio"]:
        return _("The ratio is %(end)s ÷ %(start)s = %(ratio)s.") % values
    text = _("The ratio is %(end)s ÷ %(start)s = %(ratio)s; × the weight %(weight)s = %(term)s.")
    return text % values


def _factor(values: Mapping[str, Any]) -> str:
    if not str(values["fixed"]).strip("0.,"):
        return _("That gives a factor of %(factor)s.") % values
    return _("The fixed share of %(fixed)s and the weighted ratios add up to %(factor)s.") % values


_ARITHMETIC: dict[str, Sentence] = {
    "group": _("The group “%(name)s” has its own formula."),
    "term": _term,
    "factor": _factor,
    "factor-rounded": _("The factor is rounded to %(factor)s."),
    "factor-rounded-up": _("The factor is rounded up to %(factor)s."),
    "factor-rounded-down": _("The factor is rounded down to %(factor)s."),
    "change": _("The change is (%(factor)s − 1) × 100 = %(change_percent)s."),
    "tested-since-last": _("The threshold tests the move since the last review's %(month)s."),
    "tested-series": _("The threshold tests %(series)s, which has changed by %(change_percent)s."),
    "points-exceeds": _("A move of %(points)s points exceeds the threshold of %(threshold)s."),
    "points-reaches": _("A move of %(points)s points reaches the threshold of %(threshold)s."),
    "points-not-exceeds": _(
        "A move of %(points)s points does not exceed the threshold of %(threshold)s."
    ),
    "points-not-reaches": _(
        "A move of %(points)s points does not reach the threshold of %(threshold)s."
    ),
    "reverts": _("Below the threshold, the first rates return."),
    "keeps-peak": _("The next review keeps this start, so a recovery is not paid for."),
}

_RATES: dict[str, Sentence] = {
    "group-rates": _("For the group “%(name)s”:"),
    "other-rates": _("For items in no group:"),
    "current-rates": _("Each current rate is multiplied by %(factor)s."),
    "first-rates": _("Each rate as first agreed is multiplied by %(factor)s."),
    "own-places": _("Each new rate is rounded to the decimals of its first rate, at least 2."),
    "places": ngettext_lazy(
        "New rates are rounded to %(places)s decimal.",
        "New rates are rounded to %(places)s decimals.",
        "places",
    ),
    "rates-capped": _(
        "The total cap keeps each rate within %(cap_percent)s of the first. Rates held by it: "
        "%(count)s."
    ),
}

_PAYMENTS: dict[str, Sentence] = {
    "adjustment": _("The adjustment is %(amount)s × %(applied)s ÷ 100 = %(adjustment)s."),
    "adjustment-within": _(
        "The amount is at current prices, so the adjustment is %(amount)s × %(applied)s ÷ (100 + "
        "%(applied)s) = %(adjustment)s."
    ),
    "settles": _("The figures for the provisional certificate of %(payment_on)s are now out."),
    "revises": _("A figure for the certificate of %(payment_on)s has been revised."),
    "difference": _("It now gives %(due)s and has had %(paid)s. To carry: %(difference)s."),
    "this-payment": _("For this certificate:"),
    "with-corrections": _("With the corrections, the adjustment is %(total)s."),
    "payment-capped": _(
        "The total cap is %(cap)s and adjustments so far are %(paid)s, so %(due)s is cut to "
        "%(taken)s."
    ),
    "credits": _(
        "This credits %(amount)s of the certificate of %(on)s. At its %(applied_percent)s, the "
        "%(left)s that stands gives %(now)s in place of %(before)s."
    ),
    "credit-capped": _(
        "Had the credited amount never been certified, adjustments under the total cap would be "
        "%(stood)s. They are %(paid)s so far, so the credit's adjustment is %(taken)s."
    ),
    "cap-left": _("Of the total cap of %(cap)s, %(left)s is left."),
}

_WARNINGS: dict[str, Sentence] = {
    "provisional": _(
        "The figure of %(series)s for %(due_month)s is not out, so that for %(month)s stands in. A "
        "later certificate carries the difference."
    ),
    "day-estimated": _(
        "The figure of %(series)s for %(month)s is only estimated to come out on %(estimated_on)s, "
        "and that day decides which month is used. Confirm it with the publisher."
    ),
    "probably-out": _(
        "The figure of %(series)s for %(month)s usually comes out on %(estimated_on)s, but is not "
        "stored. Enter it, or confirm that it is not out, before signing."
    ),
    "base-decides": _(
        "On another base of the index, the change falls on the other side of the threshold. Agree "
        "the base with the other party."
    ),
    "floor-against-law": _(
        "The clause sets a least change, but art. 439 of the Polish procurement law requires "
        "decreases too."
    ),
    "no-tender-day": _(
        "The day of the tender is not given. If signing came over %(days)s days after it, the "
        "start must count from the tender."
    ),
    "no-due-day": _(
        "No day is given by which the supplier must finish, so nothing counts as late."
    ),
}

_REFUSALS: dict[str, Sentence] = {
    "no-components": _("Give at least one index with its weight."),
    "weights-over-one": _("The weights add up to more than the whole price."),
    "series-or-figures": _("Give either a series, or both a start and an end figure."),
    "typed-with-series": _("A typed end figure cannot be mixed with series."),
    "series-in-components": _(
        "This formula does not follow just one series. Name each among its indices and weights."
    ),
    "above-zero": _("This must be above zero."),
    "group-needs-name": _("Each group needs a name of its own."),
    "no-such-group": _("The clause has no group “%(name)s”."),
    "one-form": _("Name the month in one way only."),
    "end-month-named": _("Only the start can be a named month."),
    "schedule-needs-interval": _("A schedule needs the months between reviews."),
    "payments-not-automatic": _("Each certificate is a review, so no other days can be set."),
    "typed-not-automatic": _("Typed figures give one review."),
    "two-thresholds": _("Give the threshold in percent or in points, not both."),
    "needs-percent-threshold": _("This needs a threshold in percent."),
    "needs-threshold": _("This needs a threshold."),
    "needs-first-base": _("This is only for rates that always start from the first rates."),
    "reverts-or-since-last": _(
        "The first rates cannot return where the threshold tests the move since the last review."
    ),
    "tiers-out-of-order": _("Each tier must begin above the one before."),
    "tiers-with-step": _("Give tiers or whole steps, not both."),
    "floor-over-cap": _("The least change cannot be above the cap."),
    "peak-needs-floor": _(
        "This needs a least change of 0, and reviews that start from the last review's rates."
    ),
    "rounding-needs-decimals": _("Say to how many decimals the factor is rounded."),
    "only-for-payments": _("This is only for a clause on payment certificates."),
    "day-needed": _("The clause needs this day."),
    "latest-needed": _("Say which month was the latest published by %(by_on)s."),
    "amount-needed": _("A certificate needs its amount."),
    "cap-needs-value": _("The total cap is a share of the contract's value, so give that value."),
    "out-of-order": _("This cannot be before the previous review, on %(last_on)s."),
    "level-not-positive": _("%(series)s is not above zero for %(month)s, so it gives no ratio."),
    "nothing-left": _("A change of %(applied_percent)s would leave no price."),
}

_READINGS: dict[str, Sentence] = {
    "reading.one-base": _(
        "Both indices are read on one base, the one on which the end month came out."
    ),
    "reading.main-opens": _("The threshold is tested once for the contract, not for each group."),
    "reading.since-last": _("That move is the same formula, from where the last review ended."),
}

for _group in (_TIMING, _FIGURES, _ARITHMETIC, _RATES, _PAYMENTS, _WARNINGS, _REFUSALS, _READINGS):
    register({PREFIX + code: text for code, text in _group.items()})
