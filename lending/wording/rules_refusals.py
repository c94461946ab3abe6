"""Why the lending engine refuses terms or an event."""

from django.utils.translation import gettext_lazy as _

from core.sentences import Sentence, register

_SENTENCES: dict[str, Sentence] = {
    "day_range": _("The date must be between %(first_on)s and %(last_on)s."),
    "number_range": _("The number must be between %(least)s and %(most)s."),
    "decimals": _("The number has too many decimal places. The most is %(places)s."),
    "currency": _("Write the currency as three capital letters, such as EUR."),
    "required": _("These terms need this field."),
    "does_not_apply": _(
        "This field does not apply to this product, repayment method or kind of rate."
    ),
    "date_order": _("List the dates in order, each once."),
    "too_early": _("This can be no earlier than %(earliest_on)s."),
    "too_late": _("This can be no later than %(latest_on)s."),
    "not_later": _("This must be later than %(on)s."),
    "term_too_long": _("The term is too long. The most, in years, is %(years)s."),
    "too_many_dues": _("This facility has too many dues to work out. The most is %(most)s."),
    "fixed_or_variable": _("Give either a fixed rate or a benchmark series."),
    "rate_period": _("Give the rate period either in months or in days."),
    "repayments_total": _("The repayments add up to %(total)s, and the credit is %(credit)s."),
    "allocation": _(
        "The order of allocation must name fees, interest, penalties and principal, each once."
    ),
    "over_credit": _("This is more than the whole credit of %(credit)s."),
    "not_in_force": _("The facility enters into force only on %(in_force_on)s."),
    "before_opening": _(
        "Only a guarantee still in force can be dated on or before the opening balance of %(on)s."
    ),
    "one_opening": _("A facility has only one opening balance."),
    "not_for.business-credit": _(
        "A business credit has no such event. It is repaid by its schedule, or early by a "
        "prepayment."
    ),
    "not_for.credit-limit": _(
        "A credit limit has no such event. It is repaid at any time by a repayment."
    ),
    "not_for.overdraft": _(
        "An overdraft has no such event. It follows the movements on its account."
    ),
    "granting_over": _("The last granting day was %(last_on)s."),
    "granting_ended": _("The facility has ended, so nothing more can be granted."),
    "conditions": _("Nothing can be granted until every condition precedent is met."),
    "arrears": _(
        "%(amount)s %(currency)s is overdue, the oldest part since %(since_on)s. It must be paid "
        "first."
    ),
    "over_unused": _("This takes %(needed)s of the credit, and only %(unused)s is unused."),
    "refinancing": _(
        "An expense paid on %(paid_on)s is more than 365 days older than the facility, and cannot"
        " be refinanced."
    ),
    "needless_exchange_rate": _("An amount in the credit's own currency takes no exchange rate."),
    "no_exchange_rate": _(
        "The bank's rate for %(currency)s on %(on)s is not stored. Enter the exchange rate."
    ),
    "tender_fee": _("A tender guarantee's fee is always paid on issue."),
    "no_euro_rate": _(
        "The fee is paid in euros, and the bank has no selling rate for %(currency)s by %(on)s."
    ),
    "notice": _("This needs ten days' notice, given by %(latest_on)s, unless the bank waives it."),
    "over_principal": _("Only %(principal)s of principal is left to repay early."),
    "over_limit": _("Only %(free)s of the limit is not taken by guarantees, and can be refused."),
    "under_used": _("%(used)s of the credit is already used or reserved."),
    "already_due": _("The whole credit fell due on %(due_on)s."),
    "closure_in_use": _(
        "The account can be closed only when it is repaid and no guarantee is in force."
    ),
    "overdraft_period": _(
        "The overdraft fell due on %(due_on)s. A new period can start only on the day after it is"
        " fully covered."
    ),
    "overdraft_channel": _("The unused overdraft cannot pay a business credit's dues."),
    "overdraft_payable": _("The unused overdraft can pay only %(payable)s of what is due."),
    "charge_kind": _("Only a service fee, costs or a penalty can be entered as a charge."),
    "charge_currency": _("Fees and penalties are charged in euros."),
    "waiver_kind": _("Principal and calls for cover cannot be waived."),
    "over_unpaid": _("Only %(unpaid)s of that kind is due and unpaid."),
    "granted_in_time": _("The bank had until %(due_on)s, so it was not late."),
    "no_such_guarantee": _("No guarantee or letter of credit %(reference)s is in force on %(on)s."),
    "reference_taken": _("A guarantee or letter of credit %(reference)s is already in force."),
    "late_demand": _(
        "%(reference)s ended on %(last_on)s. It can be paid later only for a demand made by then: "
        "enter the day of that demand."
    ),
    "over_held": _("The bank holds only %(held)s %(currency)s for the customer on that day."),
    "over_guarantee": _("Only %(left)s can still be claimed."),
    "not_foreign": _("This guarantee is in the credit's own currency."),
    "no_rise": _(
        "The rate of %(rate)s is not more than a tenth above %(issue_rate)s, the rate on the day "
        "of issue."
    ),
    "already_reserved": _("The reserve has already been raised to a rate of %(rate)s."),
}

register({f"loan.refused.{code}": sentence for code, sentence in _SENTENCES.items()})
