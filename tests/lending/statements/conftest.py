import pytest

from tests.support.lending import make_facility, record
from tests.support.statements import THEIRS


@pytest.fixture
def loan(officer):
    """On 15 February 2024 it owes 1,000 and 31 days' interest: 12,000 × 6% × 31/360 = 62."""
    facility = make_facility(
        officer, number="K-17/1", account=THEIRS, payment_reference="RF18539007547034"
    )
    record(facility, "drawdown", "2024-01-15", "12000")
    return facility
