from indexation.services.clauses import remove_clause, set_clause
from indexation.services.deciding import (
    approve_request,
    reject_request,
    send_request,
    sign_amendment,
    withdraw_request,
)
from indexation.services.entered_figures import confirm_release_day
from indexation.services.presets import delete_preset, rename_preset, save_preset
from indexation.services.requests import (
    change_request,
    create_request,
    prepare_review,
)
from indexation.services.settlements import settle_amendment
from indexation.services.verdicts import refresh_verdicts

__all__ = [
    "approve_request",
    "change_request",
    "confirm_release_day",
    "create_request",
    "delete_preset",
    "prepare_review",
    "refresh_verdicts",
    "reject_request",
    "remove_clause",
    "rename_preset",
    "save_preset",
    "send_request",
    "set_clause",
    "settle_amendment",
    "sign_amendment",
    "withdraw_request",
]
