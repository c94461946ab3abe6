"""What the fields of terms and events are called, in a form and on a page alike."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from lending.models.labels import Labels

FIELDS: Labels = {
    "product": _("Product"),
    "amount": _("Amount"),
    "currency": _("Currency"),
    "in_force_on": _("In force from"),
    "last_granting_on": _("Last granting day"),
    "maturity_on": _("Maturity"),
    "interest": _("Interest"),
    "method": _("Repayment method"),
    "first_payment_on": _("First payment"),
    "payment_day": _("Payment day of the month"),
    "months_between_payments": _("Months between payments"),
    "repayments": _("Agreed repayments"),
    "last_interest_on": _("Last interest falls due on"),
    "prepayment_fee_percent": _("Prepayment fee, %"),
    "limit_schedule": _("Limit schedule"),
    "overdraft_period_days": _("Overdraft period, days"),
    "additional_interest_percent": _("Additional interest, % a year"),
    "administration_fee": _("Administration fee, EUR"),
    "reservation_fee_percent": _("Reservation fee, % a year"),
    "default_interest_daily_percent": _("Default interest, % a day"),
    "allocation": _("A payment covers, in turn"),
    "on": _("Date"),
    "fee": _("Amendment fee, EUR"),
    "kind": _("Kind"),
    "due_on": _("Due on"),
    "channel": _("Paid through"),
    "exchange_rate": _("Exchange rate"),
    "arrears_allowed": _("Allowed although earlier dues are unpaid"),
    "refinances_paid_on": _("Refinances an expense paid on"),
    "reference": pgettext_lazy("of a guarantee", "Reference"),
    "instrument": _("Kind"),
    "ends_on": _("Last day"),
    "fee_percent": _("Obligation fee, % a year"),
    "fee_timing": _("The fee is paid"),
    "notified_on": _("Notice given on"),
    "notice_waived": _("The bank waives the ten days' notice"),
    "with_the_rest": _("All the rest is given up too, as guarantees free it"),
    "demanded_on": _("Demand made on"),
    "to_facility": _("To the facility"),
    "ordered_on": _("Complete order received on"),
    "granted_on": _("Granted on"),
    "paid_out": _("Paid out in all"),
    "first_payout_on": _("First payout"),
    "instalment": _("Instalment"),
    "last_payment_on": _("Last payment"),
    "rate_percent": _("Current rate, %"),
    "accrued_interest": _("Accrued interest"),
    "accrued_reservation_fee": _("Accrued reservation fee"),
    "arrears": _("Arrears"),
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

# With the fields of a rate, for wherever a facility's terms are listed one by one.
TERMS = {
    **FIELDS,
    "fixed_percent": _("Rate, % a year"),
    "changes": _("Agreed changes of the rate"),
    "series": _("Benchmark"),
    "margin_percent": _("Margin, % a year"),
    "period_months": _("Rate period, months"),
    "period_days": _("Or the rate period in days"),
    "fixing_lag": _("The figure is taken"),
    "successor": _("Successor benchmark"),
    "spread_percent": _("Spread on the successor, %"),
}
