"""What the log keeps of this app's records."""

from core.changes.tracking import track
from indexation.models import (
    Certificate,
    Clause,
    Recalculation,
    SavedPreset,
    ScheduledReview,
    Settlement,
)
from indexation.sharing.models import SharedLink
from indexation.wording.term_changes import term_changes

track(Clause, subject="contract", named_by=["kind"], worded_by={"own_terms": term_changes})
track(SavedPreset, derived=["stored_terms"], named_by=["name"])
track(Certificate, derived=["status", "entered_by"], named_by=["number"])
track(ScheduledReview, subject="contract", derived=["objections"], named_by=["due_on"])
track(Settlement, subject="amendment__contract", named_by=["amendment"])
track(
    Recalculation,
    derived=[
        *("claim_steps", "frozen", "start_figure", "end_figure"),
        *("rates_version", "created_at", "signed_names", "earlier_authors"),
    ],
    named_by=["number"],
)
track(
    SharedLink,
    subject="recalculation",
    only=["expires_on", "revoked_at"],
    named_by=["recalculation"],
)
