"""Sentences for collateral, insurance and deadlines: working, refusals, history and alerts."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from core.sentences import register
from lending.models.security_labels import BASES, DUTIES, RISKS

for _prefix, _labels in {
    "collateral.basis": BASES,
    "insurance.risk": RISKS,
    "deadline.duty": DUTIES,
}.items():
    register({f"{_prefix}.{code}": label for code, label in _labels.items()})

register(
    {
        "collateral.exposure": _("Outstanding, reserved and unused: %(amount)s %(currency)s."),
        "collateral.exposure.converted": _(
            "Outstanding, reserved and unused: %(amount)s %(currency)s. At the bank's rate of "
            "%(on)s, %(rate)s, that is %(euros)s EUR."
        ),
        "collateral.exposure.no_rate": _(
            "Outstanding, reserved and unused: %(amount)s %(currency)s. The bank has stored no "
            "rate for this currency, so there is no total in euros."
        ),
        "collateral.counted": _(
            "%(name)s: %(basis_label)s of %(on)s, %(value)s EUR × %(percent)s = %(amount)s EUR."
        ),
        "collateral.not_valued": _("%(name)s has no market, book or acquisition value yet."),
        "insurance.exempt": _("This kind of property need not be insured."),
        "insurance.required": _(
            "It must be insured for at least %(amount)s EUR (%(basis_label)s of %(on)s)."
        ),
        "insurance.value_missing": _("The value to insure is not on record: %(basis_label)s."),
        "insurance.policy": _("Policy %(number)s insures %(amount)s EUR through %(last_on)s."),
        "insurance.insurer_not_accepted": _(
            "Policy %(number)s does not count: the bank does not accept its insurer."
        ),
        "insurance.other_beneficiary": _(
            "Policy %(number)s does not count: the bank is not its beneficiary."
        ),
        "insurance.no_policy": _("No policy that counts is in force on %(on)s."),
        "insurance.risks_left_out": _("These risks are not insured: %(risk_label)s."),
        "insurance.all_risks": _("Every required risk is insured for at least %(amount)s EUR."),
        "deadline.working_days": ngettext_lazy(
            "%(count)s Lithuanian working day after %(start_on)s is %(on)s.",
            "%(count)s Lithuanian working days after %(start_on)s is %(on)s.",
            "count",
        ),
        "deadline.days": ngettext_lazy(
            "%(count)s day after %(start_on)s is %(on)s.",
            "%(count)s days after %(start_on)s is %(on)s.",
            "count",
        ),
        "deadline.days_before": _("Ten days before the policy ends on %(start_on)s is %(on)s."),
        "deadline.months": _("Six months after the report of %(start_on)s is %(on)s."),
        "deadline.stated": _("The day set for this is %(on)s."),
        "deadline.at_once": _(
            "Insurance must run without a break, and it falls short from %(on)s."
        ),
        "collateral.reading.worth": _(
            "An item counts at its latest market value or, failing that, at its book value or its "
            "acquisition value."
        ),
        "collateral.reading.either_value": _("Where two values are allowed, the lower will do."),
        "collateral.reading.policies_add_up": _("Policies in force together add up, risk by risk."),
        "collateral.reading.days_off": _(
            "A limit in days or months does not move for a weekend or a holiday."
        ),
        "collateral.refused.valuer": _("The bank does not accept %(name)s as a valuer."),
        "deadline.refused.fixed": _("The rules set this day: %(on)s. Leave the field empty."),
        "deadline.refused.stated": _("Give the last day, %(on)s or later."),
        "deadline.refused.not_extendable": _("Only the time for additional security is extended."),
        "deadline.refused.not_discharged": _(
            "The customer can apply for release only when every facility is finished."
        ),
        "deadline.refused.not_missed": _("This deadline has not been missed."),
        "deadline.refused.not_available": _(
            "This is recorded already, or does not apply to this deadline."
        ),
        "collateral.released": _("Released from %(on)s."),
        "collateral.release_undone": _("Took back the release."),
        "insurance.benefit_used": _("Put %(amount)s EUR of a benefit towards %(number)s."),
        "deadline.met": _("Marked as met on %(on)s."),
        "deadline.extended": _("Extended from %(was_on)s to %(on)s. Reason: %(reason)s"),
        "deadline.waived": _("Waived. Reason: %(reason)s"),
        "deadline.reopened": _("Opened it again."),
        "deadline.near": _("%(duty_label)s (%(name)s): due by %(on)s under clause %(clause)s."),
        "deadline.missed": _(
            "%(duty_label)s (%(name)s): was due by %(on)s under clause %(clause)s."
        ),
        "collateral.short": _("The collateral counts for %(value)s EUR, less than the exposure."),
        "collateral.fallen": _(
            "%(name)s has fallen from %(before)s to %(value)s EUR by %(on)s. The bank may ask for "
            "additional security (clause 5.6.1)."
        ),
        "collateral.value_missing": _(
            "The insurance of %(name)s cannot be checked until this is recorded: %(basis_label)s."
        ),
        "count.deadlines": _("new deadlines"),
    }
)
