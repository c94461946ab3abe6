"""For real processes: with STALL_CLOSE set, close of day hangs once it has written its last chunk.

It hangs with that chunk `written` and not committed, or `committed` and not yet off the queue.
"""

import os
import sys
import time

from django.db import transaction

from lending.ledger.posting import Posting
from lending.models import Facility

STALLED = "Close of day has stalled"

_save = Posting.save


def _stall():
    sys.stdout.write(STALLED + "\n")
    time.sleep(600)


def _save_and_stall(posting):
    counts = _save(posting)
    if Facility.objects.latest("pk") in posting.facilities:
        if os.environ["STALL_CLOSE"] == "committed":
            transaction.on_commit(_stall)
        else:
            _stall()
    return counts


if os.environ.get("STALL_CLOSE"):
    Posting.save = _save_and_stall
