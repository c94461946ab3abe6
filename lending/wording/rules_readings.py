"""The choices made where the credit rules are silent or can be read two ways."""

from django.utils.translation import gettext_lazy as _

from core.sentences import Sentence, register

_SENTENCES: dict[str, Sentence] = {
    "repayment_day": _(
        "The day on which an amount is repaid bears no interest and no default interest."
    ),
    "thirty_days": _(
        "From one date of the payment grid to the next, an annuity counts 30 days a month. Any "
        "other stretch is counted 30E/360."
    ),
    "lag_calendar": _("The two days before a rate period are calendar days."),
    "lag_business": _("The two days before a rate period are TARGET days, as this agreement says."),
    "accrued_interest": _(
        "An early repayment or a refusal makes all the interest accrued up to that day due."
    ),
    "half_instalment": _(
        "The half is of the instalment before this prepayment: the linear share, or the annuity's"
        " whole payment."
    ),
    "additional_interest": _(
        "Additional interest runs on the overdue principal, or on all that is used while interest"
        " or a fee is unpaid."
    ),
    "allocation": _(
        "A payment covers fees and costs, then interest, then default interest and penalties, "
        "then principal, oldest first, unless the agreement sets another order."
    ),
    "refusal": _(
        "The refused part comes off the top of the limit, so a later scheduled reduction takes it"
        " up."
    ),
    "overrun": _(
        "What really happened is recorded, even beyond the limit or its term. The excess is "
        "overdue principal."
    ),
    "extension": _(
        "An extension moves only the principal that was due at maturity. Earlier instalments, "
        "interest and fees stay due."
    ),
    "expiry_frees": _(
        "A guarantee that expires unused frees a business credit as it does a limit."
    ),
    "letter_of_credit": _("What the bank pays under a letter of credit becomes drawn credit."),
    "extra_reserve": _(
        "After the rise the reserve is worked out as on the day of issue, at the new rate."
    ),
}

register({f"loan.reading.{code}": sentence for code, sentence in _SENTENCES.items()})
