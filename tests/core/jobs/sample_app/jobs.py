"""Installed only in the processes that these tests start."""

import os
import time
from pathlib import Path

from core.alerts.kinds import KINDS, Kind
from core.jobs.registry import JOBS, TASKS, Background
from core.models import User
from core.sentences import register
from tests.support.sample_jobs import CHECK, KIND, check_users, sample_check

GATE = Path(os.environ["TEST_GATE"])


def check_then_linger(batch):
    """While the gate exists, the sweep hangs after writing the alerts of user-5's chunk."""
    check_users(batch)
    if GATE.exists() and User.objects.filter(pk__in=batch.ids, username="user-5").exists():
        GATE.with_name(f"at-gate-{os.getpid()}").touch()
        while GATE.exists():
            time.sleep(0.02)


def rename(user_id):
    user = User.objects.get(pk=user_id)
    user.first_name += "x"
    user.save(update_fields=["first_name"])


KINDS.add(KIND, Kind("Has a name"))
register({KIND: "The name is %(name)s."})
JOBS.add(CHECK, sample_check(work=check_then_linger))
TASKS.add("sample.rename", Background(title="Rename", work=rename))
