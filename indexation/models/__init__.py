from indexation.models.clause import Clause, ClauseKind
from indexation.models.recalculation import OPEN, Line, Recalculation, Status
from indexation.models.verdict import Outcome, Verdict

__all__ = ["OPEN", "Clause", "ClauseKind", "Line", "Outcome", "Recalculation", "Status", "Verdict"]
