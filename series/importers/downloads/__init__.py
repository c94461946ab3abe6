"""Files of figures: a plain table, or a publisher's own download as it is."""

from core.tables import Source
from series.importers.downloads import bundesbank, ecb, eurostat, gus, nbp, portal
from series.importers.downloads.target import Download, Target

__all__ = ["Download", "Target", "read_download"]


def read_download(source: Source, target: Target) -> Download | None:
    """None where the file is no publisher's download."""
    for read in (nbp.read, eurostat.read, portal.read, gus.read, ecb.read, bundesbank.read):
        if download := read(source, target):
            return download
    return None
