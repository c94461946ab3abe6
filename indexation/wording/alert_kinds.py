"""The keys of indexation's alerts, which are also the codes of their sentences."""

MAY_RECALCULATE = "indexation.may-recalculate"
SOON = "indexation.soon"
CLOSE = "indexation.near-threshold"
ENDING = "indexation.contract-ending"
UNANSWERED = "indexation.request-unanswered"
REVISED = "indexation.figure-revised"
