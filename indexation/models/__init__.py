from indexation.models.certificate import (
    AdjustmentReversal,
    AdjustmentStatement,
    Certificate,
    CertificateStatus,
    CertifiedBill,
    StatementKind,
)
from indexation.models.clause import Clause, ClauseKind
from indexation.models.preset import SavedPreset
from indexation.models.recalculation import OPEN, RecalculatedRate, Recalculation, Status
from indexation.models.scheduled import Handling, ScheduledReview
from indexation.models.settlement import Settlement
from indexation.models.verdict import Basis, Favours, Outcome, Verdict

__all__ = [
    "OPEN",
    "AdjustmentReversal",
    "AdjustmentStatement",
    "Basis",
    "Certificate",
    "CertificateStatus",
    "CertifiedBill",
    "Clause",
    "ClauseKind",
    "Favours",
    "Handling",
    "Outcome",
    "RecalculatedRate",
    "Recalculation",
    "SavedPreset",
    "ScheduledReview",
    "Settlement",
    "StatementKind",
    "Status",
    "Verdict",
]
