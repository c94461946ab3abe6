from datetime import date
from decimal import Decimal

import pytest
from django.utils import timezone

from core.alerts import raising
from core.alerts.models import Alert, State
from core.models import User
from tests.support.sample_jobs import KIND, finding


def sync(subjects, *findings):
    return raising.sync(User, [user.pk for user in subjects], kinds=[KIND], findings=findings)


def dismiss_all():
    Alert.objects.update(dismissed_at=timezone.now(), dismissal_reason="Agreed otherwise")


def test_an_alert_appears_once_and_closes_when_its_cause_is_gone(officer):
    assert sync([officer], finding(officer)) == {"raised": 1, "closed": 0}
    assert sync([officer], finding(officer)) == {"raised": 0, "closed": 0}
    assert Alert.objects.get().text == "The name is officer."
    assert sync([officer]) == {"raised": 0, "closed": 1}
    assert Alert.objects.get().state == State.CLOSED


def test_a_quiet_night_is_one_read_and_no_write(officer, django_assert_num_queries):
    same = finding(
        officer,
        amount=Decimal("12.345"),
        due_on=date(2026, 1, 1),
        values={"name": "A", "rise_percent": Decimal("10.50"), "months": (1, 2)},
    )
    sync([officer], same)
    with django_assert_num_queries(1):
        sync([officer], same)


def test_a_changed_amount_updates_the_alert_and_keeps_its_assignee(officer):
    sync([officer], finding(officer, amount=Decimal(100)))
    Alert.objects.update(assignee=officer, noticed_at=timezone.now())
    sync([officer], finding(officer, amount=Decimal(120)))
    alert = Alert.objects.get()
    assert (alert.amount, alert.assignee) == (120, officer)
    assert alert.noticed_at


def test_other_subjects_alerts_are_left_alone(officer, viewer):
    sync([officer, viewer], finding(officer), finding(viewer))
    sync([officer])
    assert Alert.objects.get(closed_at=None).subject_id == viewer.pk


def test_a_cause_that_returns_is_news_again(officer):
    sync([officer], finding(officer))
    Alert.objects.update(noticed_at=timezone.now())
    sync([officer])
    sync([officer], finding(officer))
    alert = Alert.objects.get()
    assert (alert.state, alert.noticed_at) == (State.OPEN, None)


def test_a_dismissed_alert_does_not_come_back_for_the_same_cause(officer):
    sync([officer], finding(officer, cause="2024-01"))
    dismiss_all()
    sync([officer])
    assert sync([officer], finding(officer, cause="2024-01"))["raised"] == 0
    assert Alert.objects.get().state == State.DISMISSED


def test_a_new_cause_is_a_new_alert_though_the_last_was_dismissed(officer):
    sync([officer], finding(officer, cause="2024-01"))
    dismiss_all()
    sync([officer], finding(officer, cause="2025-01"))
    assert Alert.objects.get(cause="2025-01").state == State.OPEN


def test_a_one_off_alert_is_raised_once_and_never_returns(officer):
    raising.raise_once(User, [finding(officer)])
    raising.close(officer, kinds=[KIND])
    raising.raise_once(User, [finding(officer)])
    assert Alert.objects.get().state == State.CLOSED


def test_alerts_of_subjects_that_left_the_sweep_are_closed(officer, viewer):
    sync([officer, viewer], finding(officer), finding(viewer))
    assert raising.close_except(User.objects.filter(role="viewer"), kinds=[KIND]) == {"closed": 1}
    assert Alert.objects.get(closed_at=None).subject_id == viewer.pk


def test_a_finding_outside_the_synchronised_subjects_is_refused(officer, viewer):
    with pytest.raises(ValueError, match="outside"):
        sync([officer], finding(viewer))
