from contextlib import suppress
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.db import IntegrityError
from django.utils.translation import gettext as _

from core.history import chain, checking
from core.management import base
from core.models import Organisation

FAULTS_SHOWN = 20


def _kept_heads(file: Path) -> list[checking.KeptHead]:
    try:
        content = file.read_bytes()
    except OSError as error:
        raise CommandError(f"{file}: {error.strerror}", returncode=2) from None
    # Windows PowerShell redirects output as UTF-16, whose other bytes are zeros here.
    if heads := checking.heads_in(content.replace(b"\0", b"").decode("ascii", "replace")):
        return heads
    raise CommandError(_("%(file)s holds no head of a log.") % {"file": file}, returncode=2)


class Command(base.Command):
    help = "Check that no log entry was removed or altered, and print each log's head to keep."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--against", type=Path, metavar="FILE", help="what this command printed earlier"
        )

    def handle(self, *, against: Path | None, **options: Any) -> None:
        kept = _kept_heads(against) if against else []
        for organisation_id in Organisation.objects.values_list("pk", flat=True):
            # A head that was moved back has no free place after it. The check reports that.
            with suppress(IntegrityError):
                chain.extend(organisation_id)
        broken = []
        for finding in checking.check(kept):
            if not finding.faults:
                self.stdout.write(f"{finding.head}  {finding.name}")
            broken += [f"{finding.name}: {fault}" for fault in finding.faults[:FAULTS_SHOWN]]
            if (more := len(finding.faults) - FAULTS_SHOWN) > 0:
                broken.append(_("More faults, not shown: %(count)s.") % {"count": more})
        if broken:
            raise CommandError("\n".join([_("The log is not whole."), *broken]))
