"""A small check of the tests' own: every user whose last name is set gets an alert about it."""

from core.alerts import raising
from core.alerts.kinds import KINDS, Kind
from core.alerts.raising import Finding
from core.jobs.registry import Job
from core.jobs.schedule import NIGHTLY
from core.models import User
from core.sentences import SENTENCES

KIND = "sample.named"
CHECK = "sample.check"


def finding(user, **changes):
    fields = {
        "kind": KIND,
        "organisation_id": user.organisation_id,
        "subject_id": user.pk,
        "subject_name": user.username,
        "values": {"name": user.last_name or user.username},
        "link": "/",
    }
    return Finding(**fields | changes)


def check_users(batch):
    named = User.objects.filter(pk__in=batch.ids).exclude(last_name="")
    batch.count(**raising.sync(User, batch.ids, kinds=[KIND], findings=map(finding, named)))


def sample_check(**changes):
    fields = {
        "title": "Check users",
        "schedule": NIGHTLY,
        "is_check": True,
        "subjects": lambda on: User.objects.all(),
        "work": check_users,
        "chunk_size": 4,
    }
    return Job(**fields | changes)


def register_kind(monkeypatch):
    monkeypatch.setitem(KINDS._all(), KIND, Kind("Has a name"))
    monkeypatch.setitem(SENTENCES._all(), KIND, "The name is %(name)s.")
