import pytest

from tests.support.certificates import make_works


@pytest.fixture
def works(officer):
    return make_works(officer)
