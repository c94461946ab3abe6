"""The steps, warnings and refusals of the rules."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from core.sentences import register

_TIMING = {
    "not-started": _("The contract is not in force until %(starts_on)s."),
    "ended": _("The contract ended on %(ends_on)s."),
    "wait-after-conclusion": ngettext_lazy(
        "The contract was concluded on %(since_on)s. The wait of %(months)s month is over on "
        "%(first_on)s.",
        "The contract was concluded on %(since_on)s. The wait of %(months)s months is over on "
        "%(first_on)s.",
        "months",
    ),
    "wait-after-entry": ngettext_lazy(
        "The contract entered into force on %(since_on)s. The wait of %(months)s month is over on "
        "%(first_on)s.",
        "The contract entered into force on %(since_on)s. The wait of %(months)s months is over on "
        "%(first_on)s.",
        "months",
    ),
    "wait-after-previous": ngettext_lazy(
        "The last recalculation was signed on %(since_on)s. The wait of %(months)s month is over "
        "on %(first_on)s.",
        "The last recalculation was signed on %(since_on)s. The wait of %(months)s months is over "
        "on %(first_on)s.",
        "months",
    ),
    "in-time": _("A request on %(requested_on)s is in time."),
    "too-early": _("A request on %(requested_on)s is too early: the wait runs to %(first_on)s."),
}

_FIGURES = {
    "figure-not-out": _(
        "The figure for %(month)s is not published by then. It is expected on %(expected_on)s."
    ),
    "figure-not-stored": _(
        "The figure for %(month)s was due on %(expected_on)s and is not stored. No other month "
        "may stand in for it."
    ),
    "no-common-base": _(
        "No stored base holds both %(start_month)s and %(end_month)s, and indices on different "
        "bases cannot be compared."
    ),
    "start-conclusion": _("The start index is %(value)s, for %(month)s, the month of conclusion."),
    "start-agreed": _("The start index is %(value)s, for %(month)s, which the contract names."),
    "start-previous": _(
        "The start index is %(value)s, for %(month)s, where the last recalculation ended."
    ),
    "start-kept": _(
        "The start index is %(value)s, for %(month)s, which the parties kept when they agreed on "
        "less."
    ),
    "end-index": _(
        "The end index is %(value)s, for %(month)s, the latest month published on the day of the "
        "request."
    ),
    "end-provisional": _(
        "For now the end index is %(value)s, for %(month)s, the latest month that is stored."
    ),
    "inflation-figure": _(
        "A request in %(request_month)s takes the last figure published before that month: annual "
        "inflation I of %(percent)s for %(month)s."
    ),
    "figure-late-enough": _(
        "The figure may be no earlier than that for %(first_month)s (month %(position)s, counting "
        "from %(since_month)s), so %(month)s will do."
    ),
    "figure-too-early": _(
        "The figure for %(month)s is too early. It must be at least that for %(first_month)s "
        "(month %(position)s, counting from %(since_month)s), which a request takes from "
        "%(first_on)s."
    ),
}

_ARITHMETIC = {
    "change-rounded": _("The contract rounds %(exact_percent)s to %(rounded_percent)s."),
    "change-exceeds": _(
        "A change of %(change_percent)s exceeds the threshold of %(threshold_percent)s."
    ),
    "change-reaches": _(
        "A change of %(change_percent)s reaches the threshold of %(threshold_percent)s."
    ),
    "change-not-exceeds": _(
        "A change of %(change_percent)s does not exceed the threshold of %(threshold_percent)s."
    ),
    "change-not-reaches": _(
        "A change of %(change_percent)s does not reach the threshold of %(threshold_percent)s."
    ),
    "inflation-exceeds": _(
        "Annual inflation of %(percent)s exceeds the threshold of ±%(threshold_percent)s."
    ),
    "inflation-reaches": _(
        "Annual inflation of %(percent)s reaches the threshold of ±%(threshold_percent)s."
    ),
    "inflation-not-exceeds": _(
        "Annual inflation of %(percent)s does not exceed the threshold of ±%(threshold_percent)s."
    ),
    "inflation-not-reaches": _(
        "Annual inflation of %(percent)s does not reach the threshold of ±%(threshold_percent)s."
    ),
    "ratio-rates": ngettext_lazy(
        "Each current rate is multiplied by %(factor)s and rounded to %(places)s decimal.",
        "Each current rate is multiplied by %(factor)s and rounded to %(places)s decimals.",
        "places",
    ),
    "excess-rates": ngettext_lazy(
        "Each rate S as first agreed is multiplied by %(factor)s and rounded to %(places)s "
        "decimal.",
        "Each rate S as first agreed is multiplied by %(factor)s and rounded to %(places)s "
        "decimals.",
        "places",
    ),
    "kept-rates": ngettext_lazy(
        "Each rate as it was before the parties agreed on less is multiplied by %(factor)s and "
        "rounded to %(places)s decimal.",
        "Each rate as it was before the parties agreed on less is multiplied by %(factor)s and "
        "rounded to %(places)s decimals.",
        "places",
    ),
    "ratio-rates-own": _(
        "Each current rate is multiplied by %(factor)s and rounded to its own decimals."
    ),
    "excess-rates-own": _(
        "Each rate S as first agreed is multiplied by %(factor)s and rounded to its own decimals."
    ),
    "kept-rates-own": _(
        "Each rate as it was before the parties agreed on less is multiplied by %(factor)s and "
        "rounded to its own decimals."
    ),
    "kept-value": _(
        "At the rates from before the parties agreed on less, what is not yet ordered is worth "
        "%(rest)s × %(before)s / %(after)s = %(value)s."
    ),
    "contract-value": _(
        "The new contract value is %(ordered)s already ordered + %(rest)s × %(factor)s = %(value)s."
    ),
    "applies-to-orders": _("The new rates apply to orders placed after the amendment is signed."),
    "applies-to-deliveries": _(
        "The new rates apply to deliveries from the day the amendment takes effect, whenever they "
        "were ordered."
    ),
}

_WARNINGS = {
    "release-day-estimated": _(
        "The figure for %(month)s is only estimated to come out on %(estimated_on)s, and that day "
        "decides which month is used. Confirm it with the publisher before the amendment is drawn "
        "up."
    ),
    "figure-probably-out": _(
        "The figure for %(month)s usually comes out on %(estimated_on)s, so it is probably out, "
        "but it is not stored. This result rests on %(older_month)s and is provisional. It cannot "
        "be signed until the newer figure is entered, or confirmed not to be out."
    ),
    "figure-entered": _(
        "The figure for %(month)s, %(value)s, was typed in for this request alone. Check it "
        "against the publisher's."
    ),
    "amendment-unanswered": _(
        "Amendment %(number)s, signed on %(signed_on)s, changed indexed rates, and nobody has said "
        "whether it settles the recalculation. If it does, the same change would be paid twice."
    ),
    "rate-changed-by-hand": _(
        "An indexed rate changes on %(on)s without an amendment. If that settled a recalculation, "
        "enter it in the price clause as the last one, or the same change would be paid twice."
    ),
    "no-orders": _(
        "No orders are given, so the whole contract value is recalculated. What was already "
        "ordered keeps its price: state that amount, even if it is 0."
    ),
    "no-orders-since": _(
        "No orders are given since the last recalculation, so only the %(ordered)s ordered by then "
        "keeps its price. State how much has been ordered in all."
    ),
    "ordered-below-records": _(
        "The request gives %(ordered)s as already ordered, but the records come to %(recorded)s, "
        "so the difference is recalculated too. Correct the total, or leave it empty to count the "
        "records."
    ),
    "decimals-coarse": _(
        "The rate of %(rate)s has more decimals than the clause sets, and becomes %(new_rate)s. "
        "Unless the contract names them, leave “decimals of new rates” empty."
    ),
    "rounded-away": _(
        "Rounding leaves the rate of %(rate)s as it is. To let it move, set more “decimals of "
        "new rates” in the price clause. Where that is empty, check that the rate is entered with "
        "all its decimals, closing zeros included."
    ),
    "other-base-used": _(
        "The base on which %(month)s first came out is not stored for both months, so "
        "%(base)s = 100 is used. The other side's result may differ in the last decimals."
    ),
    "base-decides": _(
        "On the base %(base)s = 100 the change is %(change_percent)s, which falls on the other "
        "side of the threshold. Agree the base with the other party."
    ),
    "rounding-decides": _(
        "Rounding decides this: %(exact_percent)s and %(rounded_percent)s fall on different sides "
        "of the threshold."
    ),
    "exactly-at-threshold": _(
        "Inflation of exactly %(percent)s qualifies, but leaves no excess: the formula gives S "
        "itself."
    ),
    "lower-despite-inflation": _(
        "Despite inflation, this lowers a rate now in force: the formula starts again from the "
        "rate first agreed, and the excess is smaller than last time."
    ),
    "higher-despite-deflation": _(
        "Despite deflation, this raises a rate now in force: the formula starts again from the "
        "rate first agreed, and the excess is smaller than last time."
    ),
}

_REFUSALS = {
    "ends-before-start": _("The contract cannot end before it starts, on %(starts_on)s."),
    "previous-before-start": _(
        "A recalculation cannot be signed before the contract starts, on %(starts_on)s."
    ),
    "index-after-signing": _("A recalculation cannot use a month after the one it was signed in."),
    "previous-needs-month": _("Give the month of the end index that the last recalculation used."),
    "ordered-over-value": _("More cannot be ordered or accepted than the contract's value."),
    "ordered-below-previous": _(
        "%(ordered)s had been ordered by the last recalculation. Give the total since the contract "
        "began, which cannot be less."
    ),
    "decimals-zero": _(
        "The clause's decimals would round the rate of %(rate)s to nothing. In the price clause, "
        "raise “decimals of new rates”, or leave it empty so that each rate keeps its own."
    ),
    "decimals-turn": _(
        "The clause's decimals would turn %(rate)s into %(new_rate)s, against a change of "
        "%(percent)s. In the price clause, raise “decimals of new rates”, or leave it empty so "
        "that each rate keeps its own."
    ),
    "own-decimals-zero": _(
        "The rate of %(rate)s would be rounded to nothing. In the price clause, set more “decimals "
        "of new rates” than it has."
    ),
    "published-within-month": _("The figure for %(month)s cannot come out before the month ends."),
}

for _sentences in (_TIMING, _FIGURES, _ARITHMETIC, _WARNINGS, _REFUSALS):
    register({f"indexation.{code}": text for code, text in _sentences.items()})
