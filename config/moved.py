"""Keeps released import paths and names working. Each hands back the object that it always did."""

import sys
import tomllib
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

_TABLE = tomllib.loads(Path(__file__).with_name("moved.toml").read_text(encoding="utf-8"))
REGISTRATION: Mapping[str, str] = _TABLE["registration"]
MOVED: Mapping[str, str] = _TABLE["moved"]


def _names_by_module() -> dict[str, dict[str, str]]:
    """Under the module's present name, since the old one is only an alias of it."""
    found: dict[str, dict[str, str]] = {}
    for old, new in MOVED.items():
        module, _, name = old.partition(":")
        if name:
            found.setdefault(MOVED.get(module) or module, {})[name] = new
    return found


_NAMES = _names_by_module()


def _offer_old_names(module: ModuleType) -> None:
    names, own = _NAMES.get(module.__name__, {}), vars(module).get("__getattr__")

    def old_name(name: str) -> object:
        if name not in names and own:
            return own(name)
        if name not in names:
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        home, _, new = names[name].partition(":")
        found = getattr(import_module(home), new.removesuffix("()"))
        return found() if new.endswith("()") else found

    vars(module)["__getattr__"] = old_name


class _Alias(Loader):
    def exec_module(self, module: ModuleType) -> None:
        if new := MOVED[module.__name__]:
            sys.modules[module.__name__] = import_module(new)
        else:
            _offer_old_names(module)


class _WithOldNames(Loader):
    def __init__(self, spec: ModuleSpec, loader: Loader) -> None:
        self._spec, self._loader = spec, loader

    def exec_module(self, module: ModuleType) -> None:
        self._spec.loader = module.__loader__ = self._loader
        self._loader.exec_module(module)
        _offer_old_names(module)

    def __getattr__(self, name: str) -> object:
        return getattr(self._loader, name)


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MOVED:
            return ModuleSpec(name, _Alias(), is_package=not MOVED[name])
        if name not in _NAMES:
            return None
        others = (one.find_spec(name, path, target) for one in sys.meta_path if one is not self)
        spec = next(filter(None, others), None)
        if spec and spec.loader:
            spec.loader = _WithOldNames(spec, spec.loader)
        return spec


def install() -> None:
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())
