import pytest
import time_machine


@pytest.fixture
def clock():
    """Starts on the day of the worked example."""
    with time_machine.travel("2022-07-25T12:00+03:00") as clock:
        yield clock
