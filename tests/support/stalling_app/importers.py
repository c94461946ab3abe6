"""For real processes: with STALL set, the import hangs once it has written some rows."""

import os
import time

from core.imports.importer import register
from tests.support.sample_importer import PeopleImporter


@register
class StallingImporter(PeopleImporter):
    quick_bytes = 0

    def apply(self, rows):
        if os.environ.get("STALL") and self.added >= 4:
            time.sleep(600)
        super().apply(rows)
