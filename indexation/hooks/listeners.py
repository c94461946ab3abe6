from indexation.services.verdicts import figures_changed
from series.services.listeners import LISTENERS

LISTENERS.add("indexation.verdicts", figures_changed)
