"""The sentences of the lending engine's working."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _

from core.sentences import Sentence, register
from lending.models.labels import KINDS


def _overpaid(values: Mapping[str, Any]) -> str:
    """The first release sent the money back at once, and stored no day."""
    if "on" not in values:
        text = _("%(amount)s was paid in beyond all that is owed, and goes back to the customer.")
    else:
        text = _(
            "On %(on)s, %(amount)s was paid in beyond all that is owed. The bank owes it to the "
            "customer."
        )
    return text % values


_SENTENCES: dict[str, Sentence] = {
    **{f"kind.{kind}": label for kind, label in KINDS.items()},
    "rate_fixed": _("From %(on)s the rate is fixed at %(rate_percent)s."),
    "fixing.published": _(
        "The rate period from %(start_on)s takes %(series)s of %(figure_on)s: %(figure_percent)s."
    ),
    "fixing.projected": _(
        "The rate period from %(start_on)s takes %(series)s of %(figure_on)s, which is not stored"
        " yet. It is projected at %(figure_percent)s."
    ),
    "fixing.missing": _(
        "The rate period from %(start_on)s takes %(series)s of %(figure_on)s, which is missing "
        "from the stored figures."
    ),
    "spread": _(
        "The successor's spread of %(spread_percent)s makes the benchmark %(benchmark_percent)s."
    ),
    "rate_variable": _(
        "With the margin of %(margin_percent)s, the rate from %(on)s is %(rate_percent)s."
    ),
    "rate_floored": _(
        "A negative benchmark counts as zero, so the rate from %(on)s is the margin of "
        "%(margin_percent)s."
    ),
    "accrual.interest": _(
        "Interest from %(first_on)s through %(last_on)s: %(base)s × %(percent)s × %(days)s / 360."
    ),
    "accrual.additional_interest": _(
        "Additional interest from %(first_on)s through %(last_on)s: %(base)s × %(percent)s × "
        "%(days)s / 360."
    ),
    "accrual.reservation_fee": _(
        "Reservation fee from %(first_on)s through %(last_on)s: %(base)s × %(percent)s × %(days)s"
        " / 360."
    ),
    "accrual.default_interest": _(
        "Default interest from %(first_on)s through %(last_on)s: %(base)s × %(percent)s a day × "
        "%(days)s."
    ),
    "accrual.guarantee_fee": _(
        "Obligation fee for %(reference)s from %(first_on)s through %(last_on)s: %(base)s "
        "%(currency)s × %(percent)s × %(days)s / 360."
    ),
    "brought_forward": _("Brought forward at the close of %(on)s: %(amount)s."),
    "falls_due": _("%(kind_label)s due on %(on)s, rounded once: %(amount)s."),
    "default_interest_so_far": _(
        "Default interest run up before %(on)s and not yet paid: %(amount)s."
    ),
    "solved.annuity": _(
        "On %(on)s the instalment is set at %(instalment)s. It clears %(balance)s and its "
        "interest at %(rate_percent)s by %(last_on)s (payments left: %(count)s)."
    ),
    "solved.linear": _(
        "On %(on)s the share of principal is set at %(balance)s / %(count)s = %(instalment)s, "
        "with the last payment on %(last_on)s."
    ),
    "principal.annuity": _(
        "Principal is the instalment less the interest: %(instalment)s − %(interest)s = %(amount)s."
    ),
    "principal.linear": _("Principal is the equal share: %(amount)s."),
    "principal.flexible": _("Principal is the amount agreed for this day: %(amount)s."),
    "principal.rest": _("This repayment takes the principal that is left: %(amount)s."),
    "principal.maturity": _("At maturity all that is used falls due: %(amount)s."),
    "principal.reduction": _(
        "The limit is %(limit)s from %(on)s, so the excess of %(amount)s falls due."
    ),
    "principal.overdraft_period": _(
        "The overdraft period that began on %(start_on)s has ended, so %(amount)s falls due."
    ),
    "principal.termination": _(
        "The agreement is terminated, so the principal of %(amount)s falls due with no prepayment"
        " fee."
    ),
    "interest_on_top": _("The interest on overdue principal comes on top of the instalment."),
    "interest_alone": _(
        "The interest exceeds the instalment of %(instalment)s, so this date pays the interest "
        "alone and the instalment is set again."
    ),
    "converted": _("%(foreign)s %(currency)s at the bank's rate of %(rate)s is %(amount)s."),
    "payout": _("%(amount)s is paid out on %(on)s, which leaves %(unused)s unused."),
    "overdrawn": _("The account is overdrawn by another %(amount)s, to %(balance)s."),
    "repaid": _(
        "%(amount)s of the limit is repaid, which leaves %(balance)s in use and not yet due."
    ),
    "overpaid": _overpaid,
    "refunded": _("%(amount)s that the bank held is sent back to the customer."),
    "transferred": _("%(amount)s that the bank held goes to the customer's facility %(number)s."),
    "refund_due_back": _("The bank sent %(amount)s more than it held, which is due back at once."),
    "principal.overrun": _("%(amount)s is beyond what the facility allows, and is due at once."),
    "extended": _(
        "The term is extended, so the principal of %(amount)s that was due on %(due_on)s moves "
        "into the new term."
    ),
    "overrun_allowed": _("The higher limit takes in %(amount)s that was overrun."),
    "closed_early": _(
        "The account is closed before the last granting day, %(last_on)s, which is a refusal of "
        "the whole limit."
    ),
    "notice_missing": _("This was booked with no notice on record."),
    "demanded_in_time": _(
        "The demand under %(reference)s was made on %(demanded_on)s, by its last day of "
        "%(last_on)s, so it is paid."
    ),
    "notice.overrun": _("On %(on)s the facility was overrun by %(amount)s, which is due at once."),
    "notice.stays_overdue": _(
        "%(amount)s %(currency)s stays overdue after the amendment of %(on)s."
    ),
    "notice_given": _("The customer gave notice on %(notified_on)s, at least ten days ahead."),
    "notice_waived": _("The bank has waived the ten days' notice."),
    "prepaid": _("%(amount)s is repaid early, which leaves %(balance)s."),
    "prepayment_fee": _("Prepayment fee: %(base)s × %(percent)s = %(amount)s."),
    "off_the_last": _("The prepayment comes off the last repayments."),
    "tail_merged": _(
        "The last share of principal, %(share)s, is less than half the instalment of "
        "%(instalment)s, so it is paid with the one before."
    ),
    "shortened": _(
        "The instalment stays at %(instalment)s, and the last payment is on %(last_on)s."
    ),
    "limit_refused": _(
        "The customer refuses %(amount)s, which leaves a limit of %(limit)s. The reservation fee "
        "on the refused part is paid now, through the last granting day."
    ),
    "administration_fee": _(
        "The administration fee of %(amount)s EUR is due by entry into force, and is never "
        "returned."
    ),
    "amended": _("The terms are amended from %(on)s."),
    "amendment_fee": _("Amendment fee from the price list: %(amount)s EUR."),
    "charge": _("%(kind_label)s, as entered by the bank: %(amount)s %(currency)s."),
    "late_payout": _(
        "The bank had to grant %(base)s by %(due_on)s, and owes default interest for the delay: "
        "%(base)s × %(percent)s a day × %(days)s = %(amount)s."
    ),
    "allocated": _("%(kind_label)s due on %(due_on)s: %(amount)s paid."),
    "substitute_account": _(
        "Money paid to the substitute account counts on a working day: %(on)s."
    ),
    "from_overdraft": _("%(amount)s is paid from the unused overdraft."),
    "waived": _("%(kind_label)s: the bank waives %(amount)s."),
    "reserved": _(
        "%(reference)s takes %(amount)s of the credit from %(first_on)s through %(last_on)s."
    ),
    "reserved_foreign": _(
        "%(reference)s takes %(foreign)s %(currency)s × %(rate)s × 1.1 = %(amount)s of the credit"
        " from %(first_on)s through %(last_on)s."
    ),
    "expired": _(
        "%(reference)s ended on %(last_on)s. The credit that it took is free, any cover is owed "
        "back and any call for cover lapses."
    ),
    "fee_converted": _(
        "The fee is changed to euros at the bank's selling rate for %(currency)s: %(rate)s."
    ),
    "fee_paid_before": _("The fee already paid for these days of %(reference)s is deducted."),
    "guarantee_fee": _(
        "Obligation fee for %(reference)s due on %(on)s, rounded once: %(amount)s EUR."
    ),
    "claim_covered": _(
        "%(amount)s of the claim under %(reference)s is paid from the cover account."
    ),
    "claim_drawn": _("The bank pays %(amount)s under %(reference)s, which becomes drawn credit."),
    "claim_due": _("The bank pays %(amount)s under %(reference)s, which is due back the same day."),
    "cover_called": _(
        "The reserve for %(reference)s grows by %(added)s. The unused credit is short by "
        "%(amount)s, which is due as cover."
    ),
    "cover_met_by_repayment": _(
        "The repayment frees the limit for the reserve, so %(amount)s of the call for cover is met."
    ),
    "cover_deposited": _("%(amount)s is put in the cover account of %(reference)s."),
    "notice.currency_rose": _(
        "%(currency)s has risen %(rise_percent)s since %(reference)s was issued, from "
        "%(issue_rate)s to %(rate)s. The bank may reserve more of the credit."
    ),
}

register({f"loan.{code}": sentence for code, sentence in _SENTENCES.items()})
