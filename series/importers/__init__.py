"""Files of figures. `figures` registers the kinds; `downloads` reads the publishers' own."""

from series.importers import figures

__all__ = ["figures"]
