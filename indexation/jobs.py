from django.utils.translation import gettext_lazy as _

from core.jobs.registry import JOBS, Job
from core.jobs.schedule import NIGHTLY
from indexation.services import (
    certificate_alerts,
    endings,
    request_alerts,
    scheduled_reviews,
    sweep,
)

JOBS.add(
    "indexation.check",
    Job(
        title=_("Check which contracts may be recalculated"),
        schedule=NIGHTLY,
        is_check=True,
        prepare=sweep.expire_repriced,
        subjects=sweep.doubtful_contracts,
        work=sweep.check_contracts,
        chunk_size=sweep.CHUNK,
    ),
)
JOBS.add(
    "indexation.reviews",
    Job(
        title=_("Prepare scheduled reviews"),
        schedule=NIGHTLY,
        is_check=True,
        subjects=scheduled_reviews.contracts_due,
        work=scheduled_reviews.hold_reviews,
        chunk_size=100,
        order=1,
    ),
)
JOBS.add(
    "indexation.endings",
    Job(
        title=_("Look for contracts that end soon"),
        schedule=NIGHTLY,
        is_check=True,
        prepare=endings.close_others,
        subjects=endings.ending_contracts,
        work=endings.check_endings,
    ),
)
JOBS.add(
    "indexation.requests",
    Job(
        title=_("Look for unanswered requests and revised figures"),
        schedule=NIGHTLY,
        is_check=True,
        prepare=request_alerts.close_others,
        subjects=request_alerts.requests_in_question,
        work=request_alerts.check_requests,
    ),
)
JOBS.add(
    "indexation.certificates",
    Job(
        title=_("Look for payment certificates that can be worked out or settled"),
        schedule=NIGHTLY,
        is_check=True,
        subjects=certificate_alerts.certified_contracts,
        work=certificate_alerts.check_certificates,
    ),
)
