"""Each kind's words and documents, in a module named as that of its rule."""

from importlib import import_module

from indexation.rules.kinds import KINDS

for _key in KINDS:
    import_module(f"{__name__}.{_key.replace('-', '_')}")
