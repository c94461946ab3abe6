"""The demo organisation as a fixture: it holds a row of every kind."""

import pytest
from django.test import TestCase
from django.utils import timezone

from core.demonstration import build_demo
from tests.support.people import PASSWORD


def make_demo():
    with TestCase.captureOnCommitCallbacks(execute=True):
        return build_demo(today=timezone.localdate(), password=PASSWORD)


@pytest.fixture
def demo(db):
    return make_demo()
