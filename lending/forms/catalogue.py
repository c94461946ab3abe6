"""The actions on a facility: what each is called, what it does, and when it is offered."""

from collections.abc import Callable
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from lending.forms import changes, guarantees, money
from lending.forms.entry import EntryForm
from lending.models import EventStatus, Facility, labels
from lending.rules.replay import Outcome
from lending.rules.terms import Product

_CREDIT, _LIMIT, _OVERDRAFT = Product


@dataclass(frozen=True)
class Action:
    form: type[EntryForm]
    lead: StrOrPromise
    products: tuple[Product, ...] = tuple(Product)
    # Whether it gets a button today. The others are listed, since they may be back-dated.
    is_likely: Callable[[Outcome], object] = lambda now: False
    needs_guarantee: bool = False
    needs_another_facility: bool = False


def _of_a_guarantee(
    form: type[EntryForm],
    lead: StrOrPromise,
    is_likely: Callable[[Outcome], object] = Action.is_likely,
) -> Action:
    return Action(form, lead, (_CREDIT, _LIMIT), is_likely, needs_guarantee=True)


ACTIONS: dict[str, Action] = {
    "drawdown": Action(
        money.PayoutForm,
        _("Pay out part of the unused credit (clauses 2.1 to 2.3)."),
        (_CREDIT, _LIMIT),
        lambda now: now.position.unused,
    ),
    "account_movement": Action(
        money.MovementForm,
        _("Money into or out of the account, where no bank statement brings it (clause 2.5)."),
        (_OVERDRAFT,),
        lambda now: not now.position.is_finished,
    ),
    "payment": Action(
        money.PaymentForm,
        _("Money for what is due. Any that is left over waits for the next dues."),
        is_likely=lambda now: not now.position.is_finished,
    ),
    "repayment": Action(
        money.RepaymentForm,
        _("Principal that is repaid and can be used again (clause 3.4)."),
        (_LIMIT,),
        lambda now: now.position.outstanding,
    ),
    "prepayment": Action(
        money.PrepaymentForm,
        _("Comes off the last repayments. Its fee and the interest so far fall due (clause 3.6)."),
        (_CREDIT,),
        lambda now: now.position.outstanding,
    ),
    "refund": Action(
        money.RefundForm,
        _("The bank has sent back money that it held for the customer (clause 7.5)."),
        is_likely=lambda now: now.position.owed_back,
    ),
    "transfer": Action(
        money.TransferForm,
        _("Money held for the customer becomes a payment on another of their facilities."),
        is_likely=lambda now: now.position.owed_back,
        needs_another_facility=True,
    ),
    "guarantee": Action(
        guarantees.GuaranteeForm,
        _("It reduces the unused credit, in another currency by 110% of its value (clause 2.7.1)."),
        (_CREDIT, _LIMIT),
        lambda now: now.terms.revolves and now.position.unused,
    ),
    "guarantee_amendment": _of_a_guarantee(
        guarantees.GuaranteeAmendmentForm,
        _("Fill in only what changes. To release it early, bring its last day forward."),
    ),
    "claim": _of_a_guarantee(
        guarantees.ClaimForm,
        _("The bank pays the beneficiary, from the cover account first (clauses 2.4 and 3.3)."),
    ),
    "extra_reserve": _of_a_guarantee(
        guarantees.ExtraReserveForm,
        _("Reserve at the risen rate, and call for cover if the credit is short (clause 2.7.2)."),
        lambda now: any(
            one.has_risen and one.reserve_rate == one.issue_rate for one in now.position.obligations
        ),
    ),
    "cover_deposit": _of_a_guarantee(
        guarantees.CoverDepositForm,
        _("Money into the cover account. What is not used goes back at the end (clause 5.19)."),
        lambda now: any(due.kind == "cover" for due in now.position.unpaid),
    ),
    "amendment": Action(
        changes.AmendmentForm, _("These are today's terms. Change what was agreed (clause 6.6).")
    ),
    "charge": Action(
        money.ChargeForm, _("A service fee, a penalty or costs (clauses 6.13, 6.14, 6.19 and 7.8).")
    ),
    "waiver": Action(money.WaiverForm, _("Forgive unpaid dues of one kind, the oldest first.")),
    "refusal": Action(
        money.RefusalForm,
        _("The customer gives up part of the limit for good, and pays its fee (clause 3.5)."),
        (_LIMIT, _OVERDRAFT),
    ),
    "late_payout": Action(
        money.LatePayoutForm,
        _("The bank pays default interest on what it granted late (clause 6.16)."),
        (_CREDIT, _LIMIT),
    ),
    "payoff": Action(
        money.PayoffForm, _("Record the payment of all that is owed, which ends the facility.")
    ),
    "termination": Action(
        changes.TerminationForm, _("Everything falls due on this day, with no prepayment fee.")
    ),
    "closure": Action(
        changes.ClosureForm,
        _(
            "Before the last granting day this is a refusal of the whole limit, with ten days' "
            "notice and the reservation fee through that day (clauses 3.5 and 6.5). Otherwise the "
            "last fee is due on the next working day (clause 6.4.2)."
        ),
        (_LIMIT, _OVERDRAFT),
    ),
    "opening_balance": Action(
        money.OpeningBalanceForm,
        _("Bring in a running facility as it stood at a day's close. Empty fields are worked out."),
    ),
}

TITLES = labels.EVENTS | {"payoff": _("Payoff")}


def offered(facility: Facility) -> dict[str, Action]:
    booked = facility.events.filter(status=EventStatus.BOOKED, reverses=None)
    types = set(booked.order_by().values_list("type", flat=True).distinct())
    has_another = facility.customer.facilities.exclude(pk=facility.pk).exists()
    return {
        name: action
        for name, action in ACTIONS.items()
        if facility.product in action.products
        and ("guarantee" in types or not action.needs_guarantee)
        and (has_another or not action.needs_another_facility)
        and not (types and name == "opening_balance")
    }
