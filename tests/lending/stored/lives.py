"""Wrote `432178e.zip`, with that release's code. In its tree and an empty home:

python manage.py migrate
python manage.py shell < lives.py
python manage.py backup 432178e.zip
"""

from core.models import Organisation, Role
from tests.support.lending import close_day, make_facility, record
from tests.support.people import make_user

by = make_user(Role.OFFICER, Organisation.objects.create(name="Made-up bank"), "officer")
free = {"interest": {"fixed_percent": "0"}}
falling = {
    "amount": "100000",
    "in_force_on": "2024-01-10",
    "additional_interest_percent": "5",
    "limit_schedule": [{"on": "2024-02-01", "amount": "70000"}],
}

for number in ("month-end", "waived"):
    one = make_facility(by, "credit-limit", number=number, **falling)
    record(one, "drawdown", "2024-01-10", "100000")
    record(one, "payment", "2024-01-31", "20000")
record(one, "waiver", "2024-03-01", "331.94", kind="additional_interest")

fee = {"reservation_fee_percent": "3", "last_granting_on": "2024-03-31"}
one = make_facility(by, "credit-limit", number="closed", **fee)
record(one, "payment", "2024-01-31", "17")
record(one, "closure", "2024-02-15")
record(one, "payment", "2024-02-19", "14")

short = {"last_granting_on": "2024-01-31", "maturity_on": "2024-02-15"}
one = make_facility(by, "credit-limit", number="overpaid-limit", **short, **free)
record(one, "drawdown", "2024-01-15", "1000")
record(one, "repayment", "2024-01-20", "1300")

for number, paid in (("overpaid-credit", "12562"), ("repaid", "12062")):
    one = make_facility(by, number=number, **short)
    record(one, "drawdown", "2024-01-15", "12000")
    record(one, "payment", "2024-02-15", paid)

late = {"additional_interest_percent": "3", **short, **free}
one = make_facility(by, "credit-limit", number="extended", **late)
record(one, "drawdown", "2024-01-15", "12000")
record(one, "amendment", "2024-02-20", maturity_on="2024-12-15")
record(one, "payment", "2024-02-29", "15")

one = make_facility(by, "credit-limit", number="guarantee", **free)
record(one, "guarantee", "2024-01-15", "1000", reference="G", ends_on="2024-02-20")

close_day("2024-04-15")
