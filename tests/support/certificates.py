"""Payment certificates on a few made-up figures.

Half of the price follows an index that is 100 in January 2022, so a certificate for a month at 110
gets 5%. Each figure came out on the 10th of the next month.
"""

from datetime import date
from decimal import Decimal

from core.dates import Month
from indexation.models import CertifiedBill
from indexation.services import adjustments, certificates
from tests.support.formula_contracts import ALL, make_formula_contract, put_on_the_tenth

LEVELS = {"2022-01": "100.0", "2022-02": "104.0", "2022-03": "110.0", "2022-04": "120.0"}
TERMS = {
    "components": [{"series": ALL, "weight": "0.5"}],
    "applies_to": "payments",
    "end": {"lag_months": 0},
    "total_cap_percent": "1",
}


def make_works(by, value="1000000.00", **terms):
    """With a total cap of 10,000.00."""
    put_on_the_tenth(ALL, LEVELS)
    return make_formula_contract(by, {}, TERMS | terms, value=value, currency="PLN")


def bill(amount, excluded="0", group=""):
    return CertifiedBill(group=group, amount=Decimal(amount), excluded=Decimal(excluded))


def enter(by, contract, month, *bills, number=None, day=15):
    """For that month's work, dated in the next. A bill may be just its amount."""
    period = Month.parse(month)
    return certificates.enter_certificate(
        contract=contract,
        number=number or month,
        dated_on=(period + 1).day(day),
        period_ends_on=date.fromordinal((period + 1).first_day.toordinal() - 1),
        bills=[bill(one) if isinstance(one, str) else one for one in bills or ["100000"]],
        by=by,
    )


def certify(by, *arguments, **options):
    """Enter one, and give its statement."""
    return adjustments.issue_statement(certificate=enter(by, *arguments, **options), by=by)
