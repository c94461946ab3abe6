"""What the clause page shows under “What it would have given”."""

from collections.abc import Mapping
from dataclasses import replace

from indexation.selectors.trial import PRICE, Trial
from indexation.wording.series_names import all_named, named
from series.models import Series

_SHOWN_REVIEWS = 4


def trial_context(trial: Trial, series: Mapping[str, Series]) -> dict[str, object]:
    names = {code: str(one) for code, one in series.items()}
    return {
        "trial": replace(trial, obstacles=list(all_named(trial.obstacles, names))),
        "reviews": [
            replace(one, objection=named(one.objection, names)) if one.objection else one
            for one in trial.reviews[-_SHOWN_REVIEWS:]
        ],
        "earlier_reviews": max(len(trial.reviews) - _SHOWN_REVIEWS, 0),
        "lacking": [series[code] for code in trial.lacking],
        "amount": PRICE,
    }
